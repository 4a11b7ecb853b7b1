// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_PLAN_MESSAGES_H
#define TSCH_PLAN_MESSAGES_H

#include "tsch-fast-random.h"
#include "tsch-feedback-ie.h"
#include "tsch-opportunity.h"

#include <algorithm>
#include <numeric>

namespace ns3::tsch
{

/**
 * What an ACK tells the sender: the channel of every second cell from now on, however many frames
 * are lost. docs/feedback.md describes the protocol.
 */
struct ChannelPlan
{
    static constexpr uint32_t PICKS = 4;         ///< choices that take turns while the plan holds
    static constexpr uint32_t MAX_HOLD = 0x3FFF; ///< 14 bits

    /// Makes the plan that both ends start with, which hops over all allowed channels.
    ChannelPlan();

    /// @return the channel of a cell in this plan's half
    uint8_t GetChannel(const Opportunity& cell) const;

    /// @return how many cells of this plan's half lie between its ACK and a later one of them
    uint64_t GetAge(uint64_t index) const
    {
        return (index - firstCell) / 2;
    }

    /// @return the same from the ASN, so that it holds whatever other cells either end has
    uint64_t GetAge(const Opportunity& cell) const;

    /// Starts the plan's age at the cell of its ACK.
    void StartAfter(const Opportunity& cell);

    /// @return which pick a cell uses; not by its age, so that renewing a plan changes no channel
    static uint32_t GetTurn(uint64_t index)
    {
        return index / 2 % PICKS;
    }

    bool RanksEveryChannel() const
    {
        uint32_t seen = 0;
        for (uint8_t channel : ranking)
        {
            seen |= 1U << (channel - FIRST_CHANNEL) % 32U;
        }
        return seen == ChannelSet::All().GetBits();
    }

    /// @return how many of the allowed channels rank above one of them
    uint8_t GetRank(uint8_t channel, ChannelSet allowed) const;

    std::array<uint8_t, CHANNEL_COUNT> ranking{}; ///< channels, the best first
    std::array<uint8_t, PICKS> picks{};           ///< ranks among a cell's allowed channels
    uint16_t hold{0};                             ///< age at which the plan starts to search
    uint16_t period{0};                           ///< of the ACK's cell
    uint64_t firstCell{0}; ///< the cell after its ACK; both ends know it without being told
    uint32_t ackAsn{0};    ///< likewise; it wraps round
    uint16_t turns{1};     ///< of the ACK's cell
    uint8_t pace{1};       ///< how many of the link's cells there are for each turn, up to 16
};

/// The IE of an ACK.
struct PlanUpdate
{
    static constexpr uint32_t LEAST_BYTES = 12; ///< without a time to probe

    static PlanUpdate Read(const FeedbackIe& ie, uint64_t index);
    void Write(FeedbackIe& ie) const;

    bool version;            ///< flips with each plan that the sender has confirmed
    uint8_t half;            ///< 0 for the link's even cells, 1 for its odd cells
    ChannelPlan plan;        ///< replaces that half's plan
    uint32_t probeAfter{0};  ///< cells of silence after which the sender is to probe; 0 for never
    bool framesFirst{false}; ///< whether probes must not go before a waiting frame
};

namespace detail
{

/// The IE of a data frame.
struct Report
{
    static constexpr uint32_t HISTORY_CELLS = 40; ///< cells that unanswered covers

    static Report Read(const FeedbackIe& ie);
    void Write(FeedbackIe& ie) const;

    uint64_t unanswered; ///< bit k: a frame went out k + 1 cells ago, since the last ACK
    uint8_t pause;       ///< the sender's longest recent one: ToSteps() of its cells plus 1
    bool version;        ///< of the last plan received
};

/// @return 2 to the power of a quarter of the steps, in 65,536ths
constexpr uint64_t
FromSteps(uint32_t steps)
{
    constexpr uint32_t ROOTS[] = {65536, 77935, 92681, 110217};
    return uint64_t{ROOTS[steps % 4]} << steps / 4;
}

/// @return the fewest steps, up to 127, that stand for at least a count
constexpr uint8_t
ToSteps(uint32_t count)
{
    uint32_t steps = 4 * (std::bit_width(count | 1) - 1);
    while (steps < 127 && FromSteps(steps) >> 16 < count)
    {
        ++steps;
    }
    return steps;
}

inline Report
Report::Read(const FeedbackIe& ie)
{
    Report report{0, static_cast<uint8_t>(ie.bytes[0] & 0x7F), (ie.bytes[0] & 0x80) != 0};
    for (uint32_t byte = 1; byte < ie.size && byte <= HISTORY_CELLS / 8; ++byte)
    {
        report.unanswered |= static_cast<uint64_t>(ie.bytes[byte]) << 8 * (byte - 1);
    }
    return report;
}

inline void
Report::Write(FeedbackIe& ie) const
{
    ie.Append(version << 7 | pause);
    for (uint64_t rest = unanswered & ((1ULL << HISTORY_CELLS) - 1); rest != 0; rest >>= 8)
    {
        ie.Append(rest & 0xFF);
    }
}

template <size_t N>
void
WriteNibbles(FeedbackIe& ie, const std::array<uint8_t, N>& values, uint8_t lowest)
{
    for (size_t i = 0; i < N; i += 2)
    {
        ie.Append((values[i] - lowest) << 4 | (values[i + 1] - lowest));
    }
}

template <size_t N>
void
ReadNibbles(const uint8_t* bytes, std::array<uint8_t, N>& values, uint8_t lowest)
{
    for (size_t i = 0; i < N; i += 2)
    {
        values[i] = lowest + (bytes[i / 2] >> 4);
        values[i + 1] = lowest + (bytes[i / 2] & 0xF);
    }
}

} // namespace detail

inline ChannelPlan::ChannelPlan()
{
    std::iota(ranking.begin(), ranking.end(), FIRST_CHANNEL);
}

inline uint8_t
ChannelPlan::GetChannel(const Opportunity& cell) const
{
    const uint64_t age = GetAge(cell);
    uint64_t rank = 0;
    if (age < hold)
    {
        rank = picks[GetTurn(cell.index)];
    }
    else if (hold > 0 && age - hold < CHANNEL_COUNT)
    {
        rank = age - hold + 1;
    }
    else
    {
        // Without the ranking, so that ends with different plans meet once both are this old.
        // Scrambled, since a regular walk could fall in step with the hopping.
        return FastRandom(cell.asn).Pick(cell.allowed);
    }
    rank %= cell.allowed.GetSize();
    return *std::ranges::find_if(ranking, [&](uint8_t channel) {
        return cell.allowed.Contains(channel) && rank-- == 0;
    });
}

inline uint64_t
ChannelPlan::GetAge(const Opportunity& cell) const
{
    const bool isNumberedAlike =
        cell.period == period && cell.turns == turns && turns > 1 && pace == 1;
    if (period == 0 || (isNumberedAlike && cell.index >= firstCell))
    {
        return GetAge(cell.index);
    }
    const uint64_t cells =
        (uint64_t{static_cast<uint32_t>(cell.asn - ackAsn)} * turns * pace + period / 2) / period;
    return (std::max<uint64_t>(cells, 1) - 1) / 2;
}

inline void
ChannelPlan::StartAfter(const Opportunity& cell)
{
    firstCell = cell.index + 1;
    ackAsn = cell.asn;
    period = cell.period;
    turns = cell.turns;
}

inline uint8_t
ChannelPlan::GetRank(uint8_t channel, ChannelSet allowed) const
{
    return std::count_if(ranking.begin(), std::ranges::find(ranking, channel), [&](uint8_t better) {
        return allowed.Contains(better);
    });
}

inline PlanUpdate
PlanUpdate::Read(const FeedbackIe& ie, uint64_t index)
{
    PlanUpdate update{(ie.bytes[0] & 0x80) != 0, static_cast<uint8_t>(ie.bytes[0] >> 6 & 1), {}};
    update.plan.hold = (ie.bytes[0] << 8 | ie.bytes[1]) & ChannelPlan::MAX_HOLD;
    detail::ReadNibbles(&ie.bytes[2], update.plan.picks, 0);
    detail::ReadNibbles(&ie.bytes[4], update.plan.ranking, FIRST_CHANNEL);
    // The last channel follows from the others, which frees its four bits.
    auto& ranking = update.plan.ranking;
    update.plan.pace = ranking.back() - FIRST_CHANNEL + 1;
    ranking.back() = (FIRST_CHANNEL + LAST_CHANNEL) * CHANNEL_COUNT / 2 -
                     std::accumulate(ranking.begin(), ranking.end() - 1, 0);
    update.plan.firstCell = index + 1;
    update.probeAfter =
        ie.size > LEAST_BYTES ? detail::FromSteps(ie.bytes[LEAST_BYTES] % 64) >> 16 : 0;
    update.framesFirst = ie.size > LEAST_BYTES && (ie.bytes[LEAST_BYTES] & 0x80) != 0;
    return update;
}

inline void
PlanUpdate::Write(FeedbackIe& ie) const
{
    ie.Append(version << 7 | half << 6 | plan.hold >> 8);
    ie.Append(plan.hold & 0xFF);
    detail::WriteNibbles(ie, plan.picks, 0);
    auto ranking = plan.ranking;
    ranking.back() = FIRST_CHANNEL + plan.pace - 1;
    detail::WriteNibbles(ie, ranking, FIRST_CHANNEL);
    if (probeAfter > 0)
    {
        ie.Append(framesFirst << 7 | (detail::ToSteps(probeAfter + 1) - 1)); // rounded down
    }
}

} // namespace ns3::tsch

#endif // TSCH_PLAN_MESSAGES_H
