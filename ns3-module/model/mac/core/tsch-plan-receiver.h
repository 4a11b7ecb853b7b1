// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_PLAN_RECEIVER_H
#define TSCH_PLAN_RECEIVER_H

#include "tsch-plan-messages.h"

#include <algorithm>
#include <utility>

namespace ns3::tsch
{

/// The selector's part of a ChannelPlan, which takes too long to make between a frame and its ACK.
struct PlanChoices
{
    std::array<uint8_t, CHANNEL_COUNT> ranking{};    ///< channels, the best first
    std::array<uint8_t, ChannelPlan::PICKS> picks{}; ///< ranks among a cell's allowed channels
};

/**
 * The receiving end of in-band feedback. Each ACK replaces the plan of one half of the link's
 * cells, and the other half's stays until the sender confirms. So the ends never differ two cells
 * running. It has a fixed size and needs neither ns-3 nor the heap.
 */
class PlanReceiver
{
  public:
    /// @return the channel to listen on
    uint8_t StartListen(const Opportunity& cell)
    {
        return m_channel = m_plans[cell.index % 2].GetChannel(cell);
    }

    /**
     * Writes the ACK's IE. This is all that must run between a frame and its ACK.
     * @param news the selector's, from before this cell
     * @param getChoices given a half, returns PlanChoices that rest on nothing from this cell
     */
    template <typename GetChoices>
    void Answer(const Opportunity& cell,
                const FeedbackIe& dataIe,
                FeedbackIe& ackIe,
                SelectorNews news,
                GetChoices getChoices)
    {
        if (dataIe.size == 0 || cell.cells == 0) // an end is not in a cell that carries reports
        {
            return;
        }
        const detail::Report report = detail::Report::Read(dataIe);
        m_hasAnswered = true;
        m_wasAgreed = report.version == m_version;
        m_unanswered = report.unanswered;
        m_wasFirstChoice = IsFirstChoice(cell);
        if (m_wasAgreed)
        {
            m_openHalf = ChooseHalf(cell, news);
            m_version = !m_version;
        }

        // A plan that works stays as it is, so that losing its ACK does not part the ends.
        ChannelPlan& plan = m_plans[m_openHalf];
        const bool isOutdated =
            std::exchange(m_revisions[m_openHalf], news.revision) != news.revision;
        const bool tellsOfLoss = report.unanswered != 0 || !m_wasAgreed;
        if (std::exchange(m_inDoubt[m_openHalf], false) || isOutdated || tellsOfLoss ||
            plan.GetAge(cell) + (cell.index % 2 == m_openHalf) >= plan.hold)
        {
            const PlanChoices choices = getChoices(m_openHalf);
            plan.ranking = choices.ranking;
            plan.picks = choices.picks;
        }
        plan.StartAfter(cell);
        plan.pace = std::clamp(cell.cells / cell.turns, 1, 16);
        // It must outlast the sender's pauses, which look like losses from here.
        const uint64_t twoPauses = (detail::FromSteps(report.pause) >> 15) - 2;
        const uint64_t longest = news.probeAfter > 0 ? news.probeAfter : ChannelPlan::MAX_HOLD;
        plan.hold =
            std::min<uint64_t>(ChannelPlan::PICKS + std::min(twoPauses, longest) + plan.pace / 2,
                               ChannelPlan::MAX_HOLD);
        PlanUpdate{m_version, m_openHalf, plan, GetProbeAfter(cell, news), news.framesFirst}.Write(
            ackIe);
    }

    /**
     * Ends the cell, and tells the selector what it has shown.
     * @param idleIsLoss whether every silent cell counts as a loss
     * @param observe takes an ASN, a channel and whether a frame arrived there
     */
    template <typename Observe>
    void FinishListen(const Opportunity& cell, bool received, bool idleIsLoss, Observe observe)
    {
        auto tell = [&](uint32_t lowAsn, uint8_t channel, bool success) {
            observe(cell.asn - ((cell.asn - lowAsn) & ASN_MASK), channel, success);
            m_inDoubt = {m_inDoubt[0] || !success, m_inDoubt[1] || !success};
        };
        auto weigh = [&](const Listen& listen, bool success) {
            constexpr float STEP = 1.0F / 32;
            tell(listen.asn, FIRST_CHANNEL + listen.channel, success);
            float& pdr = listen.isFirstChoice ? m_firstChoicePdr : m_otherChoicePdr;
            pdr += STEP * (success - pdr);
        };
        if (cell.cells == 0)
        {
            return;
        }
        const auto count = static_cast<uint32_t>(cell.index + cell.lead);
        const uint32_t passed = count - std::exchange(m_count, count);
        m_silent = passed < HISTORY_CELLS + 1 ? m_silent << passed : 0;
        m_newest = (m_newest + passed) % HISTORY_CELLS;
        const Listen listen{static_cast<uint32_t>(cell.asn & ASN_MASK),
                            static_cast<uint32_t>(m_channel - FIRST_CHANNEL),
                            static_cast<uint32_t>(cell.index % 2),
                            m_hasAnswered ? m_wasFirstChoice : IsFirstChoice(cell)};
        if (std::exchange(m_hasAnswered, false))
        {
            // A channel that brings frames but loses their ACKs would keep the ends apart.
            if (!m_wasAgreed && m_answeredChannel != 0)
            {
                tell(m_answeredAsn, m_answeredChannel, false);
            }
            for (uint64_t lost = std::exchange(m_silent, 0) >> 1 & m_unanswered; lost != 0;)
            {
                const uint32_t ago = std::bit_width(lost);
                lost ^= uint64_t{1} << (ago - 1);
                const Listen& earlier = m_listens[(m_newest + HISTORY_CELLS - ago) % HISTORY_CELLS];
                if (m_wasAgreed || earlier.half != m_openHalf)
                {
                    weigh(earlier, false);
                }
            }
            weigh(listen, true);
            m_answeredAsn = listen.asn;
            m_answeredChannel = m_channel;
        }
        else if (!received && idleIsLoss)
        {
            weigh(listen, false);
        }
        else if (!received)
        {
            m_listens[m_newest] = listen;
            m_silent |= 1;
        }
    }

    /// Tells that the link's cells have changed at this end.
    void NoteNewCells()
    {
        m_silent = 0;
    }

    /**
     * Asks a selector for a plan.
     * @param cells the next four of one half
     * @param channels those of the hopping sequence
     * @param choose given an Opportunity, returns the selector's channel
     */
    template <typename Choose>
    PlanChoices MakeChoices(const std::array<Opportunity, ChannelPlan::PICKS>& cells,
                            ChannelSet channels,
                            SelectorNews news,
                            Choose choose) const
    {
        // Ranking by elimination needs no more of a selector than a choice among allowed channels.
        ChannelPlan plan;
        Opportunity rest = cells[0];
        rest.allowed = channels;
        ChannelSet unranked = ChannelSet::All();
        for (uint8_t& channel : plan.ranking)
        {
            if (!rest.allowed.IsEmpty() && !rest.allowed.Contains(rest.nominal))
            {
                rest.nominal = *rest.allowed.begin();
            }
            channel = rest.allowed.IsEmpty() ? *unranked.begin() : choose(rest);
            rest.allowed.Remove(channel);
            unranked.Remove(channel);
        }

        // Where the air changes faster than plans do, staying put only sends the retries to a bad
        // channel.
        constexpr float WORTH_STAYING = 0.1F;
        const bool spreads = news.probeAfter == 0 && !news.isLasting &&
                             m_firstChoicePdr < std::min(m_otherChoicePdr, 0.8F) + WORTH_STAYING;
        for (uint32_t age = 0; age < ChannelPlan::PICKS; ++age)
        {
            plan.picks[ChannelPlan::GetTurn(cells[age].index)] =
                spreads && age > 0
                    ? (plan.picks[ChannelPlan::GetTurn(cells[0].index)] + age) % CHANNEL_COUNT
                    : plan.GetRank(choose(cells[age]), cells[age].allowed);
        }
        return {plan.ranking, plan.picks};
    }

  private:
    static constexpr uint32_t HISTORY_CELLS =
        detail::Report::HISTORY_CELLS; ///< that a report covers
    static constexpr uint32_t ASN_MASK =
        (1 << 26) - 1; ///< more than that many of the longest slotframe

    /// A cell in which this end listened.
    struct Listen
    {
        uint32_t asn : 26;          ///< its low bits
        uint32_t channel : 4;       ///< listened on, from FIRST_CHANNEL
        uint32_t half : 1;          ///< whose plan gave it
        uint32_t isFirstChoice : 1; ///< of that plan
    };

    bool IsFirstChoice(const Opportunity& cell) const
    {
        return m_plans[cell.index % 2].GetRank(m_channel, cell.allowed) == 0;
    }

    /// @return the half to change, now that the ends agree on both
    uint8_t ChooseHalf(const Opportunity& cell, SelectorNews news) const
    {
        const uint8_t own = cell.index % 2;
        const uint8_t next = 1 - own;
        if (news.probeAfter == 0)
        {
            return 2 * (m_plans[own].GetAge(cell) + 1) > m_plans[own].hold ? own : next;
        }
        if (m_revisions[next] != news.revision || m_revisions[own] != news.revision)
        {
            return m_revisions[next] != news.revision ? next : own;
        }
        return GetCellsLeft(own, cell) < GetCellsLeft(next, cell) ? own : next;
    }

    /// @return the link's cells before a half's plan starts to search
    uint32_t GetCellsLeft(uint8_t half, const Opportunity& cell) const
    {
        const ChannelPlan& plan = m_plans[half];
        return 2 * (plan.hold - std::min<uint64_t>(plan.GetAge(cell), plan.hold));
    }

    /// @return when to probe: in time to renew the other half, and at once if that is outdated
    uint32_t GetProbeAfter(const Opportunity& cell, SelectorNews news) const
    {
        constexpr uint32_t CELLS_FOR_RETRIES = 3;
        const uint8_t other = 1 - m_openHalf;
        if (news.probeAfter == 0 || m_revisions[other] != news.revision)
        {
            return news.probeAfter > 0;
        }
        const uint32_t left =
            std::max(GetCellsLeft(other, cell), CELLS_FOR_RETRIES + 1) - CELLS_FOR_RETRIES;
        return std::min<uint32_t>({left, news.probeAfter, m_plans[m_openHalf].hold});
    }

    std::array<ChannelPlan, 2> m_plans;            ///< for even and for odd cells
    std::array<Listen, HISTORY_CELLS> m_listens{}; ///< a ring of the latest cells
    uint64_t m_silent{0};                 ///< bit k: it listened in vain k cells before m_count
    uint64_t m_unanswered{0};             ///< as in this cell's report
    uint32_t m_count{0};                  ///< this end's, of the last cell that has ended
    uint32_t m_answeredAsn{0};            ///< of the last frame received
    float m_firstChoicePdr{0.5F};         ///< moving average on the best allowed channel of a plan
    float m_otherChoicePdr{0.3F};         ///< moving average on any other
    std::array<uint8_t, 2> m_revisions{}; ///< by half: the selector's when its plan was made
    std::array<bool, 2> m_inDoubt{};      ///< by half: something was lost since its plan was made
    uint8_t m_newest{0};                  ///< the place of m_count in m_listens
    uint8_t m_openHalf{0};                ///< the half that the last plan was for
    uint8_t m_answeredChannel{0};         ///< of the last frame received
    uint8_t m_channel{0};                 ///< of the current cell
    bool m_version{false};                ///< of the last plan sent
    bool m_hasAnswered{false};            ///< in the current cell
    bool m_wasAgreed{false};              ///< whether its frame had this end's version
    bool m_wasFirstChoice{false};         ///< its channel, before the plan changed
};

} // namespace ns3::tsch

#endif // TSCH_PLAN_RECEIVER_H
