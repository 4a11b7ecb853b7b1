// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_EFFORTS_H
#define TSCH_EFFORTS_H

#include "ns3/tsch-channel-selector.h"

namespace ns3::tsch
{

namespace detail
{

// The means that ci/firmware counts on the emulator. tests/model/test_firmware.py holds them to it.
constexpr Effort AFF_OTS_EFFORT{410000, 0, 0};     ///< a receiver's
constexpr Effort TRACKER_EFFORT{450000, 0, 0};     ///< a receiver's
constexpr Effort HYBRID_EFFORT{69000, 4600, 3500}; ///< a receiver's
constexpr uint32_t TRANSMIT_EFFORT = 590; ///< a sender's, for each frame with in-band feedback
constexpr uint32_t ACK_EFFORT = 770;      ///< a sender's, for each ACK with a plan

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_EFFORTS_H
