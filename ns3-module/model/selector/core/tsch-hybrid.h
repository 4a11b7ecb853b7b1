// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_HYBRID_H
#define TSCH_HYBRID_H

#include "tsch-air-watch.h"
#include "tsch-change-filter.h"
#include "tsch-fast-random.h"
#include "tsch-opportunity.h"
#include "tsch-spreader.h"

#include <algorithm>
#include <utility>

namespace ns3::tsch
{

/// The tunable part of Hybrid.
struct HybridParameters
{
    uint16_t samples{400}; ///< most energy measurements for each data frame
    uint16_t probes{16};   ///< most probes for each data frame, on average
    float patience{0.75F}; ///< cells between probes, over the root of the cells between changes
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
        : m_parameters(parameters),
          m_credit(parameters.samples)
    {
        ReadFilter();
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
        const uint32_t most = std::min<uint32_t>(m_credit, MOST_SAMPLES);
        ChannelSet sampled = FindRivals(others, GetBest(allowed), most);
        if (m_isSearching && sampled.GetSize() < MOST_SAMPLES)
        {
            m_isSearching = false;
            ++m_revision;
        }
        // The rest in turn: at once on a suspicion, and else now and then, for channels that clear.
        const bool isDue = static_cast<uint32_t>(m_cells) % GetCellsBetweenProbes() == 0;
        const uint32_t wanted =
            std::min<uint32_t>(m_air.IsSuspicious() ? MOST_SAMPLES : sampled.GetSize() + 2 * isDue,
                               most);
        while (sampled.GetSize() < wanted)
        {
            m_turn = (m_turn + 7) % CHANNEL_COUNT;
            sampled.Add(FIRST_CHANNEL + m_turn);
            sampled.Remove(channel);
        }
        m_credit -= sampled.GetSize();
        return sampled;
    }

    /// Learns from a measurement, or from a listen in which no frame came.
    void ObserveEnergy(uint8_t channel, bool busy)
    {
        if (m_air.Observe(channel, busy))
        {
            m_isSearching = true;
            CountChange();
        }
        m_isScored = false;
    }

    /// Learns whether a frame on this channel arrived.
    void Observe(uint8_t channel, bool success, FastRandom& random)
    {
        const float quiet = 1 - m_air.GetBusyShare(channel);
        const float sound = std::min(m_soundness[channel] / 255.0F, 0.97F);
        const float unexplained = (1 - sound) / (1 - sound * GetSpared(quiet));
        if (success || (random.GetBits() >> 48) < static_cast<uint32_t>(65536 * unexplained))
        {
            // Its clock runs on frames. On slots, a link with few frames would always seem new.
            m_filter.Observe(m_ticks += TICKS_PER_FRAME, channel, success);
            ReadFilter();
        }
        LearnHarm(quiet, sound, success);
        m_revision += m_spreader.Observe(channel, success);
        if (success)
        {
            ObserveEnergy(channel, false);
        }
        m_isScored = false;
    }

    /// Tells of a frame that was no probe. Only such frames pay for measurements and probes.
    void NoteTraffic()
    {
        m_credit = std::min<uint32_t>(m_credit + m_parameters.samples, 4U * m_parameters.samples);
        m_cellsPerFrame += (std::exchange(m_silentCells, 0) - m_cellsPerFrame) / 8;
    }

    SelectorNews GetNews()
    {
        Rescore();
        if (m_parameters.probes == 0)
        {
            return {m_revision};
        }
        const float affordable =
            std::max(m_cellsPerFrame, m_silentCells / 2.0F) / m_parameters.probes;
        const float wanted = m_isSearching || m_air.IsSuspicious() ? 3 : GetCellsBetweenProbes();
        // Probes that are rarer than the changes bring no news in time.
        const float cells = affordable > GetCellsPerChange() / 2 ? 0 : std::max(wanted, affordable);
        return {m_revision, static_cast<uint16_t>(std::min(cells, 8000.0F))};
    }

  private:
    static constexpr uint32_t MOST_SAMPLES = 4; ///< that fit in a slot
    static constexpr uint32_t TICKS_PER_FRAME =
        5;                                 ///< so that it first expects a change in 100 frames
    static constexpr int EQUAL_WITHIN = 5; ///< 255ths of the best score
    static constexpr int OUTDATED_BY = 15; ///< likewise
    static constexpr int CHANGED_BY = 50;  ///< likewise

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
        for (float& weight : m_harms)
        {
            weight = (1 - 3 * DOUBT) * weight / total + DOUBT;
        }
    }

    void ReadFilter()
    {
        const PerChannel<float> indices = m_filter.GetIndices();
        for (uint8_t channel : ChannelSet::All())
        {
            m_soundness[channel] = static_cast<uint8_t>(indices[channel]);
        }
    }

    int GetBest(ChannelSet channels) const
    {
        int best = 0;
        for (uint8_t channel : channels)
        {
            best = std::max<int>(best, m_scores[channel]);
        }
        return best;
    }

    ChannelSet GetLeaders(ChannelSet channels) const
    {
        const int least = GetBest(channels) - EQUAL_WITHIN;
        for (uint8_t channel : ChannelSet(channels))
        {
            if (m_scores[channel] < least)
            {
                channels.Remove(channel);
            }
        }
        return channels;
    }

    /// Brings the scores up to date, and notes whether the channels that led have fallen behind.
    void Rescore()
    {
        if (std::exchange(m_isScored, true))
        {
            return;
        }
        m_air.UpdateMean();
        m_quietest = {};
        for (uint8_t channel : ChannelSet::All())
        {
            const float spared = GetSpared(1 - m_air.GetBusyShare(channel));
            m_scores[channel] = static_cast<uint8_t>(m_soundness[channel] * spared);
            if (spared > 0.98F)
            {
                m_quietest.Add(channel);
            }
        }
        int behind = m_leaders.IsEmpty() ? OUTDATED_BY + 1 : 0;
        const int best = GetBest(ChannelSet::All());
        for (uint8_t channel : m_leaders)
        {
            behind = std::max(behind, best - m_scores[channel]);
        }
        if (behind > OUTDATED_BY)
        {
            m_leaders = GetLeaders(ChannelSet::All());
            ++m_revision;
        }
        if (behind > CHANGED_BY)
        {
            CountChange();
        }
    }

    /// @return the channels that are likeliest to beat a score once more is known of their energy
    ChannelSet FindRivals(ChannelSet channels, int score, uint32_t most) const
    {
        constexpr uint32_t ENOUGH_SAMPLES = 64;
        PerChannel<float> hopes;
        for (uint8_t channel : channels)
        {
            if (const uint32_t samples = m_air.GetSamples(channel); samples < ENOUGH_SAMPLES)
            {
                const float quiet =
                    1 - m_air.GetBusyShare(channel) + 0.85F / std::sqrt(samples + 1.0F);
                hopes[channel] = m_soundness[channel] * GetSpared(std::min(quiet, 1.0F)) + quiet;
            }
        }
        ChannelSet rivals;
        for (; most > 0; --most)
        {
            float& best = *std::ranges::max_element(hopes.values);
            if (std::exchange(best, 0) <= score - 2 * EQUAL_WITHIN || score <= 2 * EQUAL_WITHIN)
            {
                break;
            }
            rivals.Add(FIRST_CHANNEL + (&best - hopes.values.data()));
        }
        return rivals;
    }

    void CountCell()
    {
        constexpr float MEMORY_CELLS = 20000;
        if (++m_cells > MEMORY_CELLS)
        {
            m_cells /= 2;
            m_changes /= 2;
        }
        m_silentCells += m_silentCells < UINT16_MAX;
        m_calmCells += m_calmCells < UINT8_MAX;
        m_air.Age(1 / GetCellsPerChange());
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

    /// Stale plans cost in proportion to this, and probes to its inverse, so the best is a root.
    uint32_t GetCellsBetweenProbes() const
    {
        return 1 + static_cast<uint32_t>(m_parameters.patience * std::sqrt(GetCellsPerChange()));
    }

    BasicChangeFilter<RememberedLevels> m_filter;   ///< of the losses that energy does not explain
    AirWatch m_air;                                 ///< of the energy
    PerChannel<uint8_t> m_soundness;                ///< the filter's indices
    PerChannel<uint8_t> m_scores;                   ///< each channel's worth, in 255ths
    std::array<float, 3> m_harms{0.1F, 0.6F, 0.3F}; ///< beliefs in what energy does to frames
    HybridParameters m_parameters;                  ///< its budgets
    uint32_t m_ticks{0};                            ///< the filter's clock
    uint32_t m_credit;                              ///< measurements that it may still make
    float m_cells{0};                               ///< watched
    float m_changes{0};                             ///< seen in those
    float m_cellsPerFrame{0};                       ///< moving average, without probes
    uint16_t m_silentCells{0};                      ///< since the last such frame
    ChannelSet m_leaders;                           ///< as of the last revision
    ChannelSet m_quietest;                          ///< on which energy costs next to nothing
    Spreader m_spreader;                            ///< takes over in clean air
    uint8_t m_revision{0};                          ///< as in SelectorNews
    uint8_t m_turn{0};                              ///< of the measurements in turn
    uint8_t m_calmCells{0};                         ///< since the last change
    bool m_isSearching{true};                       ///< for the best channel, since a change
    bool m_isScored{false};                         ///< whether m_scores is up to date
};

} // namespace ns3::tsch

#endif // TSCH_HYBRID_H
