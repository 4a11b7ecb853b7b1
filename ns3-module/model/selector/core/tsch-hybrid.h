// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_HYBRID_H
#define TSCH_HYBRID_H

#include "tsch-air-watch.h"
#include "tsch-delivery-record.h"
#include "tsch-fast-random.h"
#include "tsch-opportunity.h"
#include "tsch-probe-budget.h"
#include "tsch-spreader.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::tsch
{

/// The tunable part of Hybrid.
struct HybridParameters
{
    uint16_t samples{400}; ///< most energy measurements for each data frame
    uint16_t probes{16};   ///< most probes for each data frame, on average
    float patience{0.75F}; ///< least cells between probes, over the root of those between changes
    float urgency{1};      ///< the energy that it may spend to save a retry, over that of the retry
};

/**
 * One link's hybrid selector. A channel's chance is what its energy leaves, times what its frames
 * show of losses that energy does not explain. docs/selectors.md describes it. It has a fixed size
 * and needs neither ns-3 nor the heap.
 */
class Hybrid
{
  public:
    explicit Hybrid(HybridParameters parameters = {})
        : m_budget(parameters.probes),
          m_patience(parameters.patience),
          m_urgency(parameters.urgency),
          m_credit(parameters.samples),
          m_mostSamples(parameters.samples)
    {
        ReadRecord();
    }

    /// Replaces the limit on probes for each data frame. Call it before the first cell.
    void LimitProbes(float most)
    {
        m_budget = ProbeBudget(most);
    }

    /// Tells what a probe costs its sender, over the cost of one of its data frames.
    void SetProbeCost(float share)
    {
        m_probeCost += (share - m_probeCost) / 4;
    }

    /// @return the channel to use among the allowed ones, of which there is at least one
    uint8_t Choose(ChannelSet allowed, FastRandom& random)
    {
        Rescore();
        const ChannelSet equals = m_spreader.GetEquals(allowed & m_quietest);
        return random.Pick(equals.IsEmpty() ? GetLeaders(allowed) : equals);
    }

    /// Starts one of the link's cells. @return the other channels to measure at its end, up to 4
    ChannelSet StartListen(ChannelSet allowed, uint8_t channel)
    {
        CountCell();
        Rescore();
        ChannelSet others = ChannelSet::All();
        others.Remove(channel);
        const uint32_t most = std::min(static_cast<uint32_t>(m_credit), MOST_SAMPLES);
        ChannelSet sampled = FindRivals(others, GetBest(allowed), most);
        if (m_isSearching && sampled.GetSize() < MOST_SAMPLES)
        {
            m_isSearching = false;
            ++m_revision;
        }
        // The rest in turn: at once on a suspicion, and else now and then, for channels that clear.
        const bool isDue = m_cells % m_cellsBetweenTurns == 0;
        const bool canSpare = m_credit > std::min(RESERVE, m_mostSamples);
        const uint32_t more = m_air.IsSuspicious() ? MOST_SAMPLES : 2 * isDue;
        const uint32_t wanted = std::min(sampled.GetSize() + canSpare * more, most);
        while (sampled.GetSize() < wanted)
        {
            m_turn = (m_turn + 7) % CHANNEL_COUNT;
            sampled.Add(FIRST_CHANNEL + m_turn);
            sampled.Remove(channel);
        }
        if (!sampled.IsEmpty())
        {
            m_credit -= sampled.GetSize();
        }
        return sampled;
    }

    /// Learns from a measurement, or from a listen in which no frame came.
    void ObserveEnergy(uint8_t channel, bool busy)
    {
        const bool hasChanged = m_air.Observe(channel, busy);
        if (hasChanged)
        {
            m_isSearching = true;
            CountChange();
        }
        // One more sample says little of a channel that has many.
        const uint32_t samples = m_air.GetSamples(channel);
        if (samples < ENOUGH_SAMPLES || samples % 8 == 0)
        {
            m_unscored.Add(channel);
        }
        m_samplesToReview -= std::min<uint8_t>(m_samplesToReview, samples < FEW_SAMPLES ? 16 : 1);
        m_samplesToReview *= !hasChanged;
    }

    /// Learns whether a frame on this channel arrived.
    void Observe(uint8_t channel, bool success, FastRandom&)
    {
        const float quiet = 1 - m_air.GetBusyShare(channel);
        const float sound = std::min(m_soundness[channel] * (1 / 255.0F), 0.97F);
        m_record.Observe(channel,
                         success,
                         success ? 1 : (1 - sound) / (1 - sound * GetSpared(quiet)));
        m_hasFrames = true;
        LearnHarm(quiet, sound, success);
        m_revision += m_spreader.Observe(channel, success);
        if (success)
        {
            m_budget.NoteArrival();
            ObserveEnergy(channel, false);
        }
        else
        {
            m_budget.NoteLoss();
        }
    }

    /// Tells that the frame that has just arrived was no probe. Only such frames earn a budget.
    void NoteTraffic()
    {
        m_budget.NoteTraffic();
        const float earned = m_urgency * (LEAST_SAMPLES + m_retriesSaved * SAMPLES_PER_RETRY);
        m_credit =
            std::min(m_credit + std::min<float>(earned, m_mostSamples), 4.0F * m_mostSamples);
    }

    SelectorNews GetNews()
    {
        Rescore();
        const bool isHurried = m_probeGap > 0 && m_isSearching;
        return {m_revision,
                isHurried ? m_hurriedGap : m_probeGap,
                m_isLasting,
                m_budget.IsInDebt()};
    }

  private:
    static constexpr uint32_t MOST_SAMPLES = 4;     ///< that fit in a slot
    static constexpr uint32_t ENOUGH_SAMPLES = 64;  ///< to know a channel's energy
    static constexpr uint32_t FEW_SAMPLES = 8;      ///< below which each hastens the next review
    static constexpr uint32_t PLENTY_SAMPLES = 100; ///< beyond which a channel is no rival
    static constexpr uint16_t RESERVE = 512; ///< of credit, kept for the search after a change
    static constexpr float SAMPLES_PER_RETRY = 15; ///< that cost as much energy
    static constexpr float LEAST_SAMPLES = 0.1F;   ///< for each data frame, even in clean air
    static constexpr int EQUAL_WITHIN = 5;         ///< 255ths of the best score
    static constexpr int OUTDATED_BY = 10;         ///< likewise
    static constexpr int RIVAL_MARGIN = 10;        ///< likewise
    static constexpr float LONGEST_GAP = 8000;     ///< in cells, between probes or measurements

    /// @return the share of frames that energy leaves, on a channel that is quiet for this share
    float GetSpared(float quiet) const
    {
        return m_harms[0] + quiet * (m_harms[1] + quiet * quiet * m_harms[2]);
    }

    /// Weighs whether energy does no harm, costs its share of frames, or hits three times as many.
    void LearnHarm(float quiet, float sound, bool success)
    {
        constexpr float DOUBT = 0.001F; // keeps each belief alive
        const std::array<float, 3> spared{1, quiet, quiet * quiet * quiet};
        float total = 0;
        for (size_t i = 0; i < m_harms.size(); ++i)
        {
            total += m_harms[i] *= success ? sound * spared[i] : 1 - sound * spared[i];
        }
        const float scale = (1 - 3 * DOUBT) / total;
        for (float& weight : m_harms)
        {
            weight = scale * weight + DOUBT;
        }
    }

    void ReadRecord()
    {
        for (uint8_t channel : ChannelSet::All())
        {
            m_soundness[channel] = m_record.GetWorth(channel);
        }
    }

    int GetBest(ChannelSet channels) const
    {
        int best = 0;
        for (uint8_t channel : channels)
        {
            best = std::max<int>(best, GetScore(channel));
        }
        return best;
    }

    /// @return a channel's worth, in 255ths
    int GetScore(uint8_t channel) const
    {
        return m_soundness[channel] * m_spared[channel] / 255;
    }

    ChannelSet GetLeaders(ChannelSet channels) const
    {
        const int least = GetBest(channels) - EQUAL_WITHIN;
        for (uint8_t channel : ChannelSet(channels))
        {
            if (GetScore(channel) < least)
            {
                channels.Remove(channel);
            }
        }
        return channels;
    }

    /// Works out what a channel's energy leaves, and what it may leave once more is known.
    void ReadEnergy(uint8_t channel)
    {
        const float quiet = 1 - m_air.GetBusyShare(channel);
        m_spared[channel] = static_cast<uint8_t>(255 * GetSpared(quiet) + 0.5F);
        m_spared[channel] > 249 ? m_quietest.Add(channel) : m_quietest.Remove(channel);
        const uint32_t samples = m_air.GetSamples(channel);
        m_hopes[channel] = 0;
        if (samples < PLENTY_SAMPLES)
        {
            constexpr float HOPE = 0.42F; // in deviations of one sample
            const float best = quiet + HOPE / std::sqrt(samples + 1.0F);
            // Of channels that may all be clear, those with few samples come first.
            m_hopes[channel] =
                static_cast<uint8_t>(247 * GetSpared(std::min(best, 1.0F)) + 4 * best);
        }
    }

    /// Brings the scores up to date, and notes whether the channels that led have fallen behind.
    void Rescore()
    {
        const bool hasFrames = std::exchange(m_hasFrames, false) && m_record.Settle();
        const bool isReview = m_samplesToReview == 0;
        if (isReview)
        {
            m_samplesToReview = UINT8_MAX;
            m_air.UpdateMean();
            m_unscored = ChannelSet::All();
        }
        if (!hasFrames && m_unscored.IsEmpty())
        {
            return;
        }
        if (hasFrames)
        {
            ReadRecord();
        }
        for (uint8_t channel : std::exchange(m_unscored, {}))
        {
            ReadEnergy(channel);
        }
        int behind = m_leaders.IsEmpty() ? OUTDATED_BY + 1 : 0;
        const int best = GetBest(ChannelSet::All());
        for (uint8_t channel : m_leaders)
        {
            behind = std::max(behind, best - GetScore(channel));
        }
        if (behind > OUTDATED_BY)
        {
            m_leaders = GetLeaders(ChannelSet::All());
            ++m_revision;
        }
        if (hasFrames || isReview)
        {
            PlanSpending(best);
        }
    }

    /// Sets how often it probes and measures, from what those are likely to save.
    void PlanSpending(int best)
    {
        constexpr float STALE_PACKETS = 1.47F; // that meet a bad channel before a plan leaves it
        constexpr float TURNS = 26; // rounds of measurements in turn, from one change to the next
        constexpr float LASTING = 0.8F;  // the chance that the air outlasts a pause
        constexpr float HURRIED_GAP = 5; // in cells
        // Attempts for one frame, in 16ths: on a channel that a change has left at random, and when
        // hopping blindly.
        auto getAttempts = [](int score) { return 16 * 255 / std::max(score, 32); };
        int stale = 0;
        int total = 0;
        for (uint8_t channel : ChannelSet::All())
        {
            stale += getAttempts(m_spared[channel]);
            total += m_spared[channel];
        }
        const int least = getAttempts(*std::ranges::max_element(m_spared.values));
        m_retriesSaved = (getAttempts(total / CHANNEL_COUNT) - least) / 16.0F;
        const float retries =
            STALE_PACKETS * (stale - CHANNEL_COUNT * least) / (16.0F * CHANNEL_COUNT);

        const float cellsPerChange = GetCellsPerChange();
        const float shortest = 1 + m_patience * std::sqrt(cellsPerChange);
        m_cellsBetweenTurns = static_cast<uint16_t>(
            std::clamp(cellsPerChange / (TURNS * m_urgency), shortest, LONGEST_GAP));
        m_changeChance = 1 / cellsPerChange;

        // A probe that meets a change first takes its retries over, if a packet would have met it.
        const float cellsPerPacket = m_budget.GetCellsPerPacket();
        const float met = cellsPerChange / (cellsPerChange + cellsPerPacket);
        m_isLasting = met > LASTING;
        const float saved = m_urgency * retries * met - m_probeCost * retries;
        const float allowed = m_budget.GetLeastGap();
        const float gap =
            saved > 0 ? std::max({m_probeCost * cellsPerChange / saved, shortest, allowed}) : 1e9F;
        // Probes that are rarer than the changes bring no news in time.
        const bool pays =
            allowed > 0 && gap < std::min(cellsPerChange / 2, LONGEST_GAP) && best > 0;
        m_probeGap = pays ? static_cast<uint16_t>(gap) : 0;
        m_hurriedGap = static_cast<uint16_t>(std::min(std::max(allowed, HURRIED_GAP), LONGEST_GAP));
    }

    /// @return the channels that are likeliest to beat a score once more is known of their energy
    ChannelSet FindRivals(ChannelSet channels, int score, uint32_t most) const
    {
        PerChannel<uint8_t> hopes;
        for (uint8_t channel : channels)
        {
            hopes[channel] = m_soundness[channel] * m_hopes[channel] / 255;
        }
        ChannelSet rivals;
        for (; most > 0; --most)
        {
            uint8_t& best = *std::ranges::max_element(hopes.values);
            if (std::exchange(best, 0) <= score - RIVAL_MARGIN || score <= RIVAL_MARGIN)
            {
                break;
            }
            rivals.Add(FIRST_CHANNEL + (&best - hopes.values.data()));
        }
        return rivals;
    }

    void CountCell()
    {
        constexpr uint16_t MEMORY_CELLS = 40000;
        if (++m_cells > MEMORY_CELLS)
        {
            m_cells /= 2;
            m_changes /= 2;
        }
        m_budget.Wait(1);
        m_calmCells += m_calmCells < UINT8_MAX;
        m_air.Age(m_changeChance);
    }

    /// One change upsets the scores several times, which counts once.
    void CountChange()
    {
        constexpr uint8_t CELLS_APART = 16;
        m_changes += std::exchange(m_calmCells, 0) >= CELLS_APART;
    }

    float GetCellsPerChange() const
    {
        constexpr float PRIOR_CELLS = 300;
        return (m_cells + PRIOR_CELLS) / (m_changes + 1);
    }

    DeliveryRecord m_record;         ///< of the losses that energy does not explain
    AirWatch m_air;                  ///< of the energy
    ProbeBudget m_budget;            ///< the user's limit
    PerChannel<uint8_t> m_soundness; ///< each channel's worth by the record, in 255ths
    PerChannel<uint8_t> m_spared;    ///< the share of frames that energy leaves, likewise
    PerChannel<uint8_t> m_hopes;     ///< the most that this may be; 0 once it is known
    std::array<float, 3> m_harms{0.1F, 0.6F, 0.3F}; ///< beliefs in what energy does to frames
    float m_patience;                               ///< as in HybridParameters
    float m_urgency;                                ///< as in HybridParameters
    float m_credit;                                 ///< measurements that it may still make
    float m_probeCost{0.35F};                       ///< over that of a data frame
    float m_retriesSaved{0};                        ///< for each frame, by knowing the energy
    float m_changes{0};                             ///< seen in m_cells
    float m_changeChance{0};                        ///< in each cell
    uint16_t m_cells{0};                            ///< watched
    uint16_t m_mostSamples;                         ///< for each data frame
    uint16_t m_cellsBetweenTurns{1};                ///< of the measurements in turn
    uint16_t m_probeGap{0};                         ///< in cells; 0 for no probes
    uint16_t m_hurriedGap{0};                       ///< the same while the best channel is in doubt
    ChannelSet m_leaders;                           ///< as of the last revision
    ChannelSet m_quietest;                          ///< on which energy costs next to nothing
    ChannelSet m_unscored;                          ///< whose energy has to be read anew
    Spreader m_spreader;                            ///< takes over in clean air
    uint8_t m_revision{0};                          ///< as in SelectorNews
    uint8_t m_turn{0};                              ///< of the measurements in turn
    uint8_t m_calmCells{0};                         ///< since the last change
    uint8_t m_samplesToReview{0};                   ///< before all channels' energy is read anew
    bool m_isSearching{true};                       ///< for the best channel, since a change
    bool m_isLasting{false};                        ///< as in SelectorNews
    bool m_hasFrames{false};                        ///< that the record has not settled
};

} // namespace ns3::tsch

#endif // TSCH_HYBRID_H
