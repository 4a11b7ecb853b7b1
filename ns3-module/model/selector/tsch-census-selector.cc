// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-sequence-selector.h"

#include <algorithm>
#include <cmath>

namespace ns3::tsch
{

NS_LOG_COMPONENT_DEFINE("TschCensus");

/// Our rule for a whole network: the gateway replaces the channels on which its nodes' frames fail.
class CensusSelector : public SequenceSelector
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    void CheckSequence(const HoppingSequence& hopping) const override
    {
        if (hopping.GetLength() < 2 || hopping.GetLength() > CHANNEL_COUNT)
        {
            throw ConfigError("schedule.hopping",
                              "census replaces some channels of the sequence at a time, so it "
                              "needs one of 2 to 16");
        }
    }

    bool CountsFrames() const override
    {
        return true;
    }

    double GetNoticeS() const override
    {
        return m_noticeS;
    }

    void ObserveFrames(uint8_t channel, uint32_t attempts, uint32_t failures) override
    {
        m_counts[channel].attempts += attempts;
        m_counts[channel].failures += failures;
    }

    std::optional<HoppingSequence> Revise(const HoppingSequence& present, double nowS) override;

  private:
    static constexpr double FEWEST_ATTEMPTS = 12; ///< of a channel, before it is judged

    /// One channel's frames since the sequence last changed.
    struct Count
    {
        double GetLoss() const
        {
            return (failures + 0.5) / (attempts + 1);
        }

        double attempts{0}; ///< in all links
        double failures{0}; ///< those without an ACK
    };

    /// What a channel lost when it was last judged.
    struct Verdict
    {
        double loss{0};          ///< share of the attempts
        double timeS{-HUGE_VAL}; ///< when that was
    };

    /// @return the channels that surely lose more than the best, the worst first
    std::vector<uint8_t> FindWorse(ChannelSet judged, uint8_t best) const;

    /// @return how far a channel's verdict still holds, from 0 to 1
    double GetTrust(uint8_t channel, double nowS) const
    {
        return std::exp((m_verdicts[channel].timeS - nowS) / m_memoryS);
    }

    /// @return the loss to expect of a channel, by its own verdict and those of its neighbours
    double Expect(uint8_t channel, double bestLoss, double nowS) const;

    /// @return the best channel to add to a sequence, and the loss to expect of that
    std::pair<uint8_t, double> FindCandidate(const std::vector<uint8_t>& sequence,
                                             ChannelSet among,
                                             double bestLoss,
                                             double nowS) const;

    /// Where all channels are poor, lends one place to others in turn, and in the end gives it
    /// back.
    void Explore(std::vector<uint8_t>& sequence, uint8_t worst, double bestLoss, double nowS);

    double m_margin;  ///< of loss over the best channel's, from which a channel goes
    double m_noticeS; ///< before a change holds
    double m_memoryS; ///< over which a verdict fades

    PerChannel<Count> m_counts;     ///< as reported
    PerChannel<Verdict> m_verdicts; ///< also of channels that have left
    double m_nextS{0};              ///< of the next review
    uint8_t m_resting{0};           ///< the channel whose place is lent; 0 if none is
    size_t m_lentPlace{0};          ///< in the sequence
    bool m_hasChanged{false};       ///< whether the counts are still those of the former sequence
};

NS_OBJECT_ENSURE_REGISTERED(CensusSelector);

TypeId
CensusSelector::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::CensusSelector")
            .SetParent<SequenceSelector>()
            .SetGroupName("Tsch")
            .AddConstructor<CensusSelector>()
            .AddAttribute("Margin",
                          "The share of frames that a channel must lose beyond the best one's, to "
                          "be replaced",
                          DoubleValue(0.05),
                          MakeDoubleAccessor(&CensusSelector::m_margin),
                          MakeDoubleChecker<double>(0.001, 1))
            .AddAttribute("Notice",
                          "How long beacons announce a new sequence before it holds [s]",
                          DoubleValue(90),
                          MakeDoubleAccessor(&CensusSelector::m_noticeS),
                          MakeDoubleChecker<double>(1, 100000.0))
            .AddAttribute("Memory",
                          "The time over which a bad channel is forgiven [s]",
                          DoubleValue(21600),
                          MakeDoubleAccessor(&CensusSelector::m_memoryS),
                          MakeDoubleChecker<double>(1, 100000000.0));
    return tid;
}

std::vector<uint8_t>
CensusSelector::FindWorse(ChannelSet judged, uint8_t best) const
{
    // More channels give chance more pairs to differ in.
    const double deviations = 3 + judged.GetSize() / 16.0;
    const Count& good = m_counts[best];
    std::vector<uint8_t> worse;
    for (uint8_t channel : judged)
    {
        const Count& own = m_counts[channel];
        const double pooled =
            Count{own.attempts + good.attempts, own.failures + good.failures}.GetLoss();
        const double deviation =
            std::sqrt(pooled * (1 - pooled) * (1 / own.attempts + 1 / good.attempts));
        if (own.GetLoss() - good.GetLoss() > std::max(m_margin, deviations * deviation))
        {
            worse.push_back(channel);
        }
    }
    std::ranges::stable_sort(worse, std::greater(), [this](uint8_t channel) {
        return m_counts[channel].GetLoss();
    });
    return worse;
}

double
CensusSelector::Expect(uint8_t channel, double bestLoss, double nowS) const
{
    constexpr double UNKNOWN = 0.02;    // over the best channel's loss
    constexpr double WIFI_CHANNELS = 4; // of ours, that one access point covers
    double excess = 0;
    for (uint8_t other : ChannelSet::All())
    {
        const double likeness = std::max(1 - std::abs(other - channel) / WIFI_CHANNELS, 0.0);
        excess = std::max(excess,
                          likeness * GetTrust(other, nowS) * (m_verdicts[other].loss - bestLoss));
    }
    return std::lerp(bestLoss + UNKNOWN + excess / 2,
                     m_verdicts[channel].loss,
                     GetTrust(channel, nowS));
}

std::pair<uint8_t, double>
CensusSelector::FindCandidate(const std::vector<uint8_t>& sequence,
                              ChannelSet among,
                              double bestLoss,
                              double nowS) const
{
    // A channel that comes twice lets offsets collide, and is a greater loss if it goes bad.
    constexpr double WHOLE_SEQUENCE = 0.6;
    std::pair<uint8_t, double> best{0, HUGE_VAL};
    for (uint8_t channel : among)
    {
        const double loss =
            Expect(channel, bestLoss, nowS) +
            WHOLE_SEQUENCE * std::ranges::count(sequence, channel) / sequence.size();
        best = loss < best.second ? std::pair(channel, loss) : best;
    }
    return best;
}

void
CensusSelector::Explore(std::vector<uint8_t>& sequence, uint8_t worst, double bestLoss, double nowS)
{
    // Only a try shows whether the air is to blame, or weak links and collisions.
    constexpr double POOR_LOSS = 0.25;
    constexpr double FORGOTTEN = 0.1;
    ChannelSet untried = bestLoss > POOR_LOSS ? ChannelSet::All() : ChannelSet();
    for (uint8_t channel : ChannelSet::All())
    {
        if (GetTrust(channel, nowS) > FORGOTTEN || std::ranges::count(sequence, channel) > 0)
        {
            untried.Remove(std::max<int>(channel - 1, FIRST_CHANNEL));
            untried.Remove(channel);
            untried.Remove(std::min<int>(channel + 1, FIRST_CHANNEL + CHANNEL_COUNT - 1));
        }
    }
    if (!untried.IsEmpty())
    {
        if (m_resting == 0)
        {
            m_resting = worst;
            m_lentPlace = std::ranges::find(sequence, worst) - sequence.begin();
        }
        sequence[m_lentPlace] = FindCandidate(sequence, untried, 0, nowS).first;
    }
    else if (m_resting != 0)
    {
        const uint8_t resting = std::exchange(m_resting, 0);
        const bool wasBetter =
            m_verdicts[sequence[m_lentPlace]].loss < m_verdicts[resting].loss - 2 * m_margin;
        sequence[m_lentPlace] = wasBetter ? sequence[m_lentPlace] : resting;
    }
}

std::optional<HoppingSequence>
CensusSelector::Revise(const HoppingSequence& present, double nowS)
{
    constexpr double REVIEW_S = 10;
    constexpr double MOST_ATTEMPTS = 1000; // of a channel, that are remembered

    constexpr double ENOUGH_ATTEMPTS = 60;
    if (nowS < m_nextS)
    {
        return std::nullopt;
    }
    m_nextS = nowS + REVIEW_S;
    if (std::exchange(m_hasChanged, false))
    {
        m_counts = {}; // channels are compared over the same time, since the load may change
    }
    ChannelSet judged;
    uint8_t best = 0;
    uint8_t worst = 0;
    double attempts = 0;
    for (uint8_t channel : present.GetAllChannels())
    {
        attempts += m_counts[channel].attempts / present.GetAllChannels().GetSize();
        if (m_counts[channel].attempts >= FEWEST_ATTEMPTS)
        {
            const double loss = m_counts[channel].GetLoss();
            judged.Add(channel);
            m_verdicts[channel] = {loss, nowS};
            best = best == 0 || loss < m_verdicts[best].loss ? channel : best;
            worst = worst == 0 || loss > m_verdicts[worst].loss ? channel : worst;
        }
    }
    if (!judged.HasSeveral())
    {
        return std::nullopt;
    }

    const double bestLoss = m_verdicts[best].loss;
    const std::vector<uint8_t> worse = FindWorse(judged, best);
    ChannelSet allowed = ChannelSet::All();
    for (uint8_t channel : worse)
    {
        allowed.Remove(channel);
    }
    // At most half changes, so that a node that misses the notice still hears beacons.
    std::vector<uint8_t> sequence = present.GetSequence();
    uint32_t left = sequence.size() / 2;
    for (uint8_t bad : worse)
    {
        for (uint8_t& channel : sequence)
        {
            if (channel != bad || left == 0)
            {
                continue;
            }
            const auto [candidate, loss] = FindCandidate(sequence, allowed, bestLoss, nowS);
            if (loss < m_verdicts[bad].loss - m_margin / 2)
            {
                channel = candidate;
                --left;
            }
        }
    }
    const bool isReplacing = sequence != present.GetSequence();
    if (isReplacing)
    {
        m_resting = 0;
    }
    else if (attempts > ENOUGH_ATTEMPTS)
    {
        Explore(sequence, worst, bestLoss, nowS);
    }
    if (attempts > MOST_ATTEMPTS)
    {
        for (Count& count : m_counts.values)
        {
            count = {count.attempts / 2, count.failures / 2};
        }
    }
    if (sequence == present.GetSequence())
    {
        return std::nullopt;
    }
    for (size_t place = 0; place < sequence.size(); ++place)
    {
        if (const uint8_t old = present.GetSequence()[place]; old != sequence[place])
        {
            NS_LOG_INFO("channel "
                        << +old << " loses " << m_verdicts[old].loss << " of its frames, against "
                        << bestLoss << " on the best, and gives way to " << +sequence[place]
                        << (isReplacing ? "" : ", in a trial because even the best is poor"));
        }
    }
    m_hasChanged = true;
    return HoppingSequence(sequence);
}

} // namespace ns3::tsch
