// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_PLAN_SENDER_H
#define TSCH_PLAN_SENDER_H

#include "tsch-plan-messages.h"

#include <algorithm>

namespace ns3::tsch
{

/// The sending end of in-band feedback. It has a fixed size and needs neither ns-3 nor the heap.
class PlanSender
{
  public:
    /// Fills in the IE of a data frame or a probe. @return the channel to send on
    uint8_t StartTransmit(const Opportunity& cell, FeedbackIe& dataIe)
    {
        if (cell.cells > 0)
        {
            WriteReport(cell, dataIe);
            ProbeAgain(cell);
        }
        return m_plans[cell.index % 2].GetChannel(cell);
    }

    /// Takes in the IE of the ACK that came in that cell.
    void ReceiveAck(const Opportunity& cell, const FeedbackIe& ackIe)
    {
        if (ackIe.size < PlanUpdate::LEAST_BYTES) // the receiver was not in a cell of this link
        {
            return;
        }
        PlanUpdate update = PlanUpdate::Read(ackIe, cell.index);
        if (!update.plan.RanksEveryChannel()) // the IE was not ours
        {
            return;
        }
        update.plan.StartAfter(cell);
        m_plans[update.half] = update.plan;
        m_version = update.version;
        m_framesFirst = update.framesFirst;
        m_failures = 0;
        m_probeAsn =
            update.probeAfter == 0 || cell.period == 0
                ? UINT64_MAX
                : cell.asn + 1 +
                      (update.probeAfter - 1) * cell.period / (cell.turns * update.plan.pace);
    }

    /// Tells that the link's cells have changed at this end.
    void NoteNewCells()
    {
        m_hasCount = false;
    }

    /// @return the ASN from which a cell that has no frame is to carry a probe
    uint64_t GetProbeAsn() const
    {
        return m_probeAsn;
    }

    /**
     * @return whether a waiting frame is to let a probe go first. After two failures in a row the
     * channel has likely gone bad, and a probe finds the receiver for less energy than a retry.
     */
    bool ProbesFirst() const
    {
        constexpr int MOST_FAILURES = 14;   // after which frames go again, to use up their retries
        constexpr uint32_t SPARE_CELLS = 4; // without which probes would take cells from frames
        return m_probeAsn != UINT64_MAX && !m_framesFirst && m_failures >= 2 &&
               m_failures < MOST_FAILURES && m_idleCells >= SPARE_CELLS;
    }

  private:
    void WriteReport(const Opportunity& cell, FeedbackIe& dataIe)
    {
        const auto count = static_cast<uint32_t>(cell.index + cell.lead);
        // The wait for the first frame is no pause: it says nothing of the traffic to come.
        const uint32_t pause = m_hasCount ? count - m_nextCount : 0;
        const bool wasAcked = m_failures == 0;
        m_idleCells = std::max(pause, m_idleCells - (wasAcked ? (m_idleCells + 7) / 8 : 0));
        const bool isForgotten = wasAcked || !m_hasCount || pause >= detail::Report::HISTORY_CELLS;
        m_unanswered = isForgotten ? 0 : (m_unanswered << 1 | 1) << pause;
        detail::Report{m_unanswered, detail::ToSteps(m_idleCells + 1), m_version}.Write(dataIe);
        m_nextCount = count + 1;
        m_hasCount = true;
        m_failures += m_failures < UINT8_MAX;
    }

    /// Until an ACK comes it probes in every cell, and ever more rarely once the link seems dead.
    void ProbeAgain(const Opportunity& cell)
    {
        constexpr int EAGER_TRIES = 48;
        if (m_probeAsn != UINT64_MAX)
        {
            const int doublings = std::min((m_failures - EAGER_TRIES) / 4, 10);
            m_probeAsn = cell.asn + (doublings > 0 ? uint32_t{cell.period} << doublings : 1);
        }
    }

    std::array<ChannelPlan, 2> m_plans; ///< for even and for odd cells
    uint64_t m_unanswered{0};           ///< as in the last report
    uint64_t m_probeAsn{UINT64_MAX};    ///< as the last ACK asked
    uint32_t m_idleCells{0};            ///< the longest recent pause
    uint32_t m_nextCount{0};            ///< this end's count of the cell after the last frame
    uint8_t m_failures{0};              ///< frames since the last ACK
    bool m_hasCount{false};             ///< whether m_nextCount holds
    bool m_version{false};              ///< of the last plan received
    bool m_framesFirst{false};          ///< as the last ACK asked
};

} // namespace ns3::tsch

#endif // TSCH_PLAN_SENDER_H
