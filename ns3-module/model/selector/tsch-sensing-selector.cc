// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/tsch-channel-selector.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-medium.h"
#include "ns3/tsch-stale-choices.h"
#include "ns3/tsch-timing.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::tsch
{

/**
 * A blacklist from energy detection, in the manner of A-TSCH and ETSCH. In the silent end of each
 * of the link's slots the receiver measures a few channels in turn, and it hops over the quietest.
 */
class SensingSelector : public ChannelSelector
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::SensingSelector")
                .SetParent<ChannelSelector>()
                .SetGroupName("Tsch")
                .AddConstructor<SensingSelector>()
                .AddAttribute("Samples",
                              "Channels measured in each cell",
                              UintegerValue(MAX_SENSED_CHANNELS),
                              MakeUintegerAccessor(&SensingSelector::m_samples),
                              MakeUintegerChecker<uint32_t>(1, MAX_SENSED_CHANNELS))
                .AddAttribute("Step",
                              "How far a channel's busy share moves towards each measurement",
                              DoubleValue(0.1),
                              MakeDoubleAccessor(&SensingSelector::m_step),
                              MakeDoubleChecker<double>(0, 1))
                .AddAttribute("Keep",
                              "The quietest channels that stay off the blacklist",
                              UintegerValue(4),
                              MakeUintegerAccessor(&SensingSelector::m_keep),
                              MakeUintegerChecker<uint32_t>(1, CHANNEL_COUNT));
        return tid;
    }

    void Check(const Medium& medium) const override
    {
        if (!medium.ShowsEnergy())
        {
            throw ConfigError("selector",
                              "sensing measures energy, and a trace holds only delivery ratios");
        }
    }

    bool SensesEnergy() const override
    {
        return true;
    }

    ChannelSet GetChannelsToSense() override
    {
        ChannelSet channels;
        for (uint32_t sample = 0; sample < m_samples; ++sample)
        {
            channels.Add(FIRST_CHANNEL + m_measurements++ % CHANNEL_COUNT);
        }
        return channels;
    }

    void ObserveEnergy(uint8_t channel, bool busy) override
    {
        m_busy[channel] += m_step * (busy - m_busy[channel]);
    }

    uint8_t Choose(const Opportunity& cell) override
    {
        auto sorted = m_busy.values;
        std::ranges::nth_element(sorted, sorted.begin() + m_keep - 1);
        // Kept channels tie and so take turns. If the cell allows none, the quietest that it does
        // wins.
        return m_random.PickBest(cell.allowed, [&](uint8_t channel) {
            return -std::max(m_busy[channel], sorted[m_keep - 1]);
        });
    }

    bool LimitProbes(double most) override
    {
        m_hasProbes = most > 0;
        return false;
    }

    SelectorNews GetNews() override
    {
        PerChannel<double> quiet;
        for (uint8_t channel : ChannelSet::All())
        {
            quiet[channel] = 1 - m_busy[channel];
        }
        return {m_hasProbes ? m_stale.Revise(quiet, m_keep) : uint8_t{0}};
    }

  private:
    uint32_t m_samples;           ///< in each cell
    double m_step;                ///< weight of the latest measurement
    uint32_t m_keep;              ///< size of the whitelist
    uint32_t m_measurements{0};   ///< so far
    PerChannel<double> m_busy;    ///< share of measurements that found energy
    bool m_hasProbes{false};      ///< whether news can reach a silent sender
    detail::StaleChoices m_stale; ///< finds that news
};

NS_OBJECT_ENSURE_REGISTERED(SensingSelector);

} // namespace ns3::tsch
