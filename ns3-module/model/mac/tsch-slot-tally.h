// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SLOT_TALLY_H
#define TSCH_SLOT_TALLY_H

#include "ns3/tsch-cell-table.h"
#include "ns3/tsch-mac-wiring.h"
#include "ns3/tsch-slot-counts.h"

#include <algorithm>

namespace ns3::tsch
{
namespace detail
{

/**
 * How one node has spent its slots. The node is not woken for a cell in which no frame can reach
 * it, so such idle listening is worked out from its cells, whenever those change or the counts are
 * read.
 */
class SlotTally
{
  public:
    SlotTally(const MacWiring& wiring, const CellTable& cells)
        : m_wiring(wiring),
          m_cells(cells)
    {
    }

    /// Counts nothing before this slot.
    void StartAt(uint64_t asn)
    {
        m_countedAsn = asn;
    }

    /// @return the first slot that has not begun
    uint64_t GetNextAsn() const
    {
        return m_wiring.clock ? m_wiring.clock->GetNextAsn() : m_countedAsn;
    }

    /// Adds the slots up to now. Call it before the node's state or cells for listening change.
    void CatchUp()
    {
        const uint64_t from = std::exchange(m_countedAsn, std::max(m_countedAsn, GetNextAsn()));
        if (m_countedAsn > from && m_wiring.state == MacSettings::JOINED)
        {
            m_idleListens += m_cells.CountRxSlots(from, m_countedAsn);
        }
        else if (m_countedAsn > from)
        {
            (m_wiring.state == MacSettings::DOWN ? counts.downUs : counts.scanUs) +=
                (m_countedAsn - from) * m_wiring.medium->GetTemplate().slotUs;
        }
        counts.listened += m_idleListens - std::exchange(m_idleListensCounted, m_idleListens);
    }

    /// Tells that the node was awake in a slot with a cell for listening, which it counts itself.
    void NoteAwake()
    {
        --m_idleListens;
    }

    /// @return how long the radio has listened in slots of which the medium was not told
    int64_t GetUnseenOnUs(uint32_t rxWaitUs)
    {
        CatchUp();
        return m_idleListens * rxWaitUs + counts.scanUs;
    }

    SlotCounts counts; ///< complete after CatchUp()

  private:
    const MacWiring& m_wiring;       ///< the MAC's
    const CellTable& m_cells;        ///< the node's
    uint64_t m_countedAsn{0};        ///< the first slot that CatchUp() has not counted
    int64_t m_idleListens{0};        ///< slots with a cell for listening for which it was not woken
    int64_t m_idleListensCounted{0}; ///< as many of the idle listens as counts holds
};

} // namespace detail
} // namespace ns3::tsch

#endif // TSCH_SLOT_TALLY_H
