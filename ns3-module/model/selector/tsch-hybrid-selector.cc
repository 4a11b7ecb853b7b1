// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/tsch-channel-selector.h"
#include "ns3/tsch-efforts.h"
#include "ns3/tsch-hybrid.h"
#include "ns3/uinteger.h"

namespace ns3::tsch
{

/// Our selector for sparse traffic, which learns from energy as well as from frames.
class HybridSelector : public ChannelSelector
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    void Bind(const LinkContext&) override
    {
        m_core = Hybrid({static_cast<uint16_t>(m_usesEnergy ? m_samples : 0),
                         static_cast<uint16_t>(m_probes),
                         static_cast<float>(m_patience),
                         static_cast<float>(m_urgency)});
    }

    uint8_t Choose(const Opportunity& cell) override
    {
        return m_core.Choose(cell.allowed, m_random);
    }

    void Observe(uint64_t, uint8_t channel, bool success) override
    {
        m_core.Observe(channel, success, m_random);
    }

    bool SensesEnergy() const override
    {
        return true;
    }

    bool SamplesListen(const Opportunity& cell, uint8_t channel) override
    {
        m_toSense = m_core.StartListen(cell.allowed, channel);
        return m_usesEnergy;
    }

    ChannelSet GetChannelsToSense() override
    {
        return m_toSense;
    }

    void ObserveEnergy(uint8_t channel, bool busy) override
    {
        m_core.ObserveEnergy(channel, busy);
    }

    void NoteTraffic() override
    {
        m_core.NoteTraffic();
    }

    SelectorNews GetNews() override
    {
        return m_core.GetNews();
    }

    bool LimitProbes(double most) override
    {
        m_core.LimitProbes(most);
        return true;
    }

    void NoteProbeCost(double share) override
    {
        m_core.SetProbeCost(share);
    }

    Effort GetEffort() const override
    {
        return detail::HYBRID_EFFORT;
    }

  private:
    uint32_t m_samples;   ///< for each data frame, at most
    uint32_t m_probes;    ///< for each data frame, at most
    double m_patience;    ///< scales the time between probes
    double m_urgency;     ///< what a retry is worth, in its own energy
    bool m_usesEnergy;    ///< otherwise it learns from frames alone
    ChannelSet m_toSense; ///< in this cell
    Hybrid m_core;        ///< the arithmetic
};

NS_OBJECT_ENSURE_REGISTERED(HybridSelector);

TypeId
HybridSelector::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::HybridSelector")
            .SetParent<ChannelSelector>()
            .SetGroupName("Tsch")
            .AddConstructor<HybridSelector>()
            .AddAttribute("Samples",
                          "Most energy measurements for each data frame",
                          UintegerValue(HybridParameters().samples),
                          MakeUintegerAccessor(&HybridSelector::m_samples),
                          MakeUintegerChecker<uint32_t>(0, 60000))
            .AddAttribute("Probes",
                          "Most probes for each data frame, on average; 0 for none",
                          UintegerValue(HybridParameters().probes),
                          MakeUintegerAccessor(&HybridSelector::m_probes),
                          MakeUintegerChecker<uint32_t>(0, 60000))
            .AddAttribute(
                "Patience",
                "Least cells between probes, over the root of the cells between changes of the air",
                DoubleValue(HybridParameters().patience),
                MakeDoubleAccessor(&HybridSelector::m_patience),
                MakeDoubleChecker<double>(0.01, 100))
            .AddAttribute("Urgency",
                          "The energy that it may spend to save a retry, over that of the retry; "
                          "above 1 it trades battery for delay",
                          DoubleValue(HybridParameters().urgency),
                          MakeDoubleAccessor(&HybridSelector::m_urgency),
                          MakeDoubleChecker<double>(0.01, 1000))
            .AddAttribute(
                "Energy",
                "Whether it reads the channels' energy; without, it learns from frames alone",
                BooleanValue(true),
                MakeBooleanAccessor(&HybridSelector::m_usesEnergy),
                MakeBooleanChecker());
    return tid;
}

} // namespace ns3::tsch
