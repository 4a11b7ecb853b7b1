// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SLOT_CLOCK_H
#define TSCH_SLOT_CLOCK_H

#include "ns3/simulator.h"
#include "ns3/tsch-timing.h"

#include <algorithm>
#include <functional>

namespace ns3::tsch
{

class Mac;

namespace detail
{

/// What a MAC needs of the engine that wakes it.
class SlotClock
{
  public:
    virtual ~SlotClock() = default;

    /// Has a node woken for a slot, in place of the slot that it last asked for.
    virtual void Wake(Mac& mac, uint64_t asn) = 0;

    /// Calls a function at once, or when the slot under way has ended.
    virtual void CallBetweenSlots(std::function<void()> function) = 0;

    /// @return the first slot that has not begun
    uint64_t GetNextAsn() const
    {
        return m_isAtBoundary
                   ? m_nextAsn
                   : std::max<uint64_t>(m_nextAsn, (GetNowNs() + m_slotNs - 1) / m_slotNs);
    }

    int64_t GetNowNs() const
    {
        return m_isAtBoundary ? m_boundaryNs : Simulator::Now().GetNanoSeconds();
    }

    bool IsRunning() const
    {
        return m_isRunning;
    }

  protected:
    int64_t m_slotNs{SLOT_NS};  ///< length of a slot
    bool m_isRunning{false};    ///< whether nodes are being woken yet
    bool m_isAtBoundary{false}; ///< whether the engine's event between two slots is under way
    int64_t m_boundaryNs{0};    ///< the time of that event
    uint64_t m_nextAsn{0};      ///< no earlier slot can begin any more
};

} // namespace detail
} // namespace ns3::tsch

#endif // TSCH_SLOT_CLOCK_H
