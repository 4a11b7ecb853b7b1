// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-medium.h"
#include "ns3/tsch-sequence-selector.h"

#include <algorithm>
#include <numeric>

namespace ns3::tsch
{

/// Contiki-NG's channel selection: the gateway swaps a busy channel of the sequence for a quiet
/// one.
class TschCsSelector : public SequenceSelector
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    TschCsSelector()
    {
        m_free.values.fill(1);
        m_removedS.values.fill(-HUGE_VAL);
    }

    void Check(const Medium& medium) const override
    {
        if (!medium.ShowsEnergy())
        {
            throw ConfigError("selector",
                              "tsch-cs measures energy, and a trace holds only delivery ratios");
        }
    }

    void CheckSequence(const HoppingSequence& hopping) const override
    {
        if (hopping.GetLength() >= CHANNEL_COUNT ||
            hopping.GetAllChannels().GetSize() < hopping.GetLength())
        {
            throw ConfigError("schedule.hopping",
                              "tsch-cs swaps a channel for an unused one, so it needs a short "
                              "sequence without repeats, such as Contiki-NG's [15, 25, 26, 20]");
        }
    }

    ChannelSet GetChannelsToSense() override
    {
        return ChannelSet(1U << m_samples++ % CHANNEL_COUNT);
    }

    void ObserveEnergy(uint8_t channel, bool busy) override
    {
        m_free[channel] += m_step * (!busy - m_free[channel]);
    }

    std::optional<HoppingSequence> Revise(const HoppingSequence& present, double nowS) override;

  private:
    double m_step;      ///< weight of the latest measurement
    double m_threshold; ///< free share below which a channel is busy
    double m_intervalS; ///< between changes, at least
    double m_barredS;   ///< for which a removed channel stays out

    uint32_t m_samples{0};         ///< so far
    PerChannel<double> m_free;     ///< share of measurements that found no energy
    PerChannel<double> m_removedS; ///< when each last left the sequence
    ChannelSet m_first;            ///< the channels that scanning nodes try
    double m_nextS{0};             ///< before which nothing changes
};

NS_OBJECT_ENSURE_REGISTERED(TschCsSelector);

TypeId
TschCsSelector::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::TschCsSelector")
            .SetParent<SequenceSelector>()
            .SetGroupName("Tsch")
            .AddConstructor<TschCsSelector>()
            .AddAttribute("Step",
                          "How far a channel's free share moves towards each measurement",
                          DoubleValue(0.125),
                          MakeDoubleAccessor(&TschCsSelector::m_step),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("Threshold",
                          "Free share below which a channel counts as busy",
                          DoubleValue(0.85),
                          MakeDoubleAccessor(&TschCsSelector::m_threshold),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("Interval",
                          "Least time between two changes [s]",
                          DoubleValue(60),
                          MakeDoubleAccessor(&TschCsSelector::m_intervalS),
                          MakeDoubleChecker<double>(0, 1e8))
            .AddAttribute("Barred",
                          "Time for which a removed channel may not return [s]",
                          DoubleValue(300),
                          MakeDoubleAccessor(&TschCsSelector::m_barredS),
                          MakeDoubleChecker<double>(0, 1e8));
    return tid;
}

std::optional<HoppingSequence>
TschCsSelector::Revise(const HoppingSequence& present, double nowS)
{
    constexpr double LEARNING_S = 30;
    constexpr double WORTH_CHANGING = 0.1;
    const ChannelSet used = present.GetAllChannels();
    if (m_first.IsEmpty())
    {
        m_first = used;
        m_nextS = nowS + LEARNING_S;
    }
    if (nowS < m_nextS)
    {
        return std::nullopt;
    }
    std::vector<uint8_t> ranking(CHANNEL_COUNT);
    std::iota(ranking.begin(), ranking.end(), FIRST_CHANNEL);
    std::ranges::stable_sort(ranking, std::greater(), [this](uint8_t channel) {
        return m_free[channel];
    });
    const auto worst = std::find_if(ranking.rbegin(), ranking.rend(), [&](uint8_t channel) {
        return used.Contains(channel);
    });
    if (m_free[*worst] >= m_threshold || ranking.rend() - worst <= present.GetLength())
    {
        return std::nullopt;
    }
    const ChannelSet joinable = used & m_first;
    const bool isLastJoinable = !joinable.HasSeveral() && joinable.Contains(*worst);
    for (uint8_t candidate : ranking)
    {
        if (m_free[candidate] >= std::max(m_threshold, m_free[*worst] + WORTH_CHANGING) &&
            !used.Contains(candidate) && nowS >= m_removedS[candidate] + m_barredS &&
            (!isLastJoinable || m_first.Contains(candidate)))
        {
            std::vector<uint8_t> channels = present.GetSequence();
            std::ranges::replace(channels, *worst, candidate);
            m_removedS[*worst] = nowS;
            m_nextS = nowS + m_intervalS;
            return HoppingSequence(channels);
        }
    }
    return std::nullopt;
}

} // namespace ns3::tsch
