// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_MAC_WIRING_H
#define TSCH_MAC_WIRING_H

#include "ns3/tsch-mac-settings.h"
#include "ns3/tsch-mac-users.h"
#include "ns3/tsch-medium.h"
#include "ns3/tsch-slot-clock.h"
#include "ns3/tsch-sync.h"

namespace ns3::tsch
{
namespace detail
{

/// Who a MAC is, and what lies around it. All of its parts read this.
struct MacWiring
{
    int64_t GetNowNs() const
    {
        return clock ? clock->GetNowNs() : Simulator::Now().GetNanoSeconds();
    }

    Mac* mac{nullptr};                             ///< the MAC itself, for its clock to wake
    uint16_t address{0};                           ///< the node's short address
    uint16_t pan{DEFAULT_PAN_ID};                  ///< the node's network
    MacSettings::State state{MacSettings::JOINED}; ///< whether the node takes part
    uint8_t hintBytes{0};                          ///< room in a frame for the scheduling function
    bool hasKeys{true}; ///< false until the node has been admitted, where it must ask
    const FrameFormat* format{nullptr}; ///< the network's; null for plain frames
    SlotClock* clock{nullptr};          ///< null where a program runs each cell by hand
    MacUser* user{nullptr};             ///< the layer that forwards packets
    CellUser* cellUser{nullptr};        ///< the scheduling function; may be null
    Sync* sync{nullptr};                ///< the time keeping; null if time is ideal
    Ptr<Medium> medium;                 ///< carries the frames
};

} // namespace detail
} // namespace ns3::tsch

#endif // TSCH_MAC_WIRING_H
