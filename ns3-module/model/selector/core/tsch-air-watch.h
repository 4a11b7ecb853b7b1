// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_AIR_WATCH_H
#define TSCH_AIR_WATCH_H

#include "tsch-channel-set.h"

#include <algorithm>
#include <utility>

namespace ns3::tsch
{

/// Each channel's share of busy energy samples since the air last changed.
class AirWatch
{
  public:
    float GetBusyShare(uint8_t channel) const
    {
        const float prior =
            std::clamp(m_meanShare + m_leanings[channel] * (1 / 128.0F), 0.0F, 1.0F);
        return (m_settled.busy[channel] + PRIOR_SAMPLES * prior) /
               (GetSamples(channel) + PRIOR_SAMPLES);
    }

    uint32_t GetSamples(uint8_t channel) const
    {
        return m_settled.busy[channel] + m_settled.quiet[channel];
    }

    /// @return whether the latest samples hint at a change
    bool IsSuspicious() const
    {
        return m_odds > SUSPICIOUS_ODDS;
    }

    /// Lets time pass, in which the air changes with this chance.
    void Age(float chance)
    {
        if (m_odds < chance)
        {
            m_recent = {};
        }
        m_odds += chance;
        m_before = std::exchange(m_now, {});
    }

    /// @return whether the sample has confirmed a change
    bool Observe(uint8_t channel, bool busy)
    {
        // Shiryaev's rule: the odds that each channel has drawn a new share.
        float ifSame = std::clamp(GetBusyShare(channel), 0.02F, 0.95F);
        float ifNew = std::clamp(m_meanShare, 0.25F, 0.75F);
        if (m_before.sampled.Contains(channel))
        {
            // A burst may outlast a cell, and is no news the second time.
            const float last = m_before.busy.Contains(channel);
            if (const float apart = last - ifSame; GetSamples(channel) > PAIR_SAMPLES)
            {
                const float weight = apart * apart;
                m_pairs = std::min(m_pairs + weight, MOST_PAIRS);
                m_persistence += (apart * (busy - ifSame) - weight * m_persistence) / m_pairs;
            }
            const float persistence = std::clamp(m_persistence * BURST_TRUST, 0.0F, 0.95F);
            ifSame += persistence * (last - ifSame);
            ifNew += persistence * (last - ifNew);
        }
        m_now.sampled.Add(channel);
        if (busy)
        {
            m_now.busy.Add(channel);
        }
        m_odds *= busy ? ifNew / ifSame : (1 - ifNew) / (1 - ifSame);
        m_settled.Add(channel, busy);
        m_recent.Add(channel, busy);
        if (m_odds < CONVINCING_ODDS)
        {
            return false;
        }
        for (uint8_t each : ChannelSet::All())
        {
            const float above = 128 * (GetBusyShare(each) - m_meanShare);
            m_leanings[each] += static_cast<int8_t>((above - m_leanings[each]) * LEAN_STEP);
        }
        m_settled = m_recent;
        m_odds = 0;
        return true;
    }

    /// Works out the mean over the channels that have been sampled, which the others borrow.
    void UpdateMean()
    {
        float sum = m_meanShare;
        float count = 1;
        for (uint8_t channel : ChannelSet::All())
        {
            if (const uint32_t samples = GetSamples(channel); samples > 0)
            {
                sum += static_cast<float>(m_settled.busy[channel]) / samples;
                ++count;
            }
        }
        m_meanShare += count / CHANNEL_COUNT * (sum / count - m_meanShare);
    }

  private:
    static constexpr float PRIOR_SAMPLES = 3.2F;     ///< weight of the mean in a channel's share
    static constexpr float SUSPICIOUS_ODDS = 0.046F; ///< of a change
    static constexpr float CONVINCING_ODDS = 18;     ///< of a change
    static constexpr uint32_t PAIR_SAMPLES = 12; ///< of a channel, before its pairs tell of bursts
    static constexpr float MOST_PAIRS = 200;     ///< the memory for bursts
    static constexpr float BURST_TRUST = 0.35F;  ///< in the persistence that the pairs show
    static constexpr float LEAN_STEP = 0.1F;     ///< for each change

    /// The samples of one cell.
    struct Glance
    {
        ChannelSet sampled; ///< the channels that had one
        ChannelSet busy;    ///< those of them that had energy
    };

    /// Samples by channel.
    struct Counts
    {
        void Add(uint8_t channel, bool isBusy)
        {
            if (busy[channel] + quiet[channel] == UINT8_MAX)
            {
                busy[channel] /= 2;
                quiet[channel] /= 2;
            }
            ++(isBusy ? busy : quiet)[channel];
        }

        PerChannel<uint8_t> busy;  ///< that found energy
        PerChannel<uint8_t> quiet; ///< that found none
    };

    Counts m_settled;              ///< since the last change
    Counts m_recent;               ///< since the samples last spoke against a change
    PerChannel<int8_t> m_leanings; ///< how far above the mean each has tended to be, in 128ths
    Glance m_now;                  ///< the current cell's
    Glance m_before;               ///< the last cell's
    float m_persistence{0};        ///< the chance that a sample repeats that of the cell before
    float m_pairs{4};              ///< the weight of the evidence for that
    float m_odds{0};               ///< that the air has changed since m_settled began
    float m_meanShare{0.25F};      ///< over all channels
};

} // namespace ns3::tsch

#endif // TSCH_AIR_WATCH_H
