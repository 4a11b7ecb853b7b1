// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/tsch-channel-selector.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-medium.h"
#include "ns3/tsch-stale-choices.h"

namespace ns3::tsch
{

/// The bound on any learner: the allowed channel with the best true chance of delivery.
class OracleSelector : public ChannelSelector
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::OracleSelector")
                                .SetParent<ChannelSelector>()
                                .SetGroupName("Tsch")
                                .AddConstructor<OracleSelector>();
        return tid;
    }

    void Check(const Medium& medium) const override
    {
        if (!medium.KnowsOdds())
        {
            throw ConfigError("selector",
                              "oracle needs each channel's true chance of delivery, which is "
                              "unknown on radio: spectrum and beside ble or fading");
        }
    }

    void Bind(const LinkContext& link) override
    {
        m_medium = link.medium;
        m_sender = link.sender;
        m_receiver = link.receiverIndex;
    }

    uint8_t Choose(const Opportunity& cell) override
    {
        const PerChannel<double>& odds = GetOdds();
        return m_random.PickBest(cell.allowed, [&](uint8_t channel) { return odds[channel]; });
    }

    bool LimitProbes(double most) override
    {
        m_hasProbes = most > 0;
        return false;
    }

    SelectorNews GetNews() override
    {
        return {m_hasProbes ? m_stale.Revise(GetOdds(), 1) : uint8_t{0}};
    }

  private:
    const PerChannel<double>& GetOdds() const
    {
        return m_receiver == NO_NODE ? m_medium->GetOdds(m_sender)
                                     : m_medium->GetLinkOdds(m_sender, m_receiver);
    }

    bool m_hasProbes{false};      ///< whether news can reach a silent sender
    detail::StaleChoices m_stale; ///< finds that news

    Medium* m_medium{nullptr}; ///< knows the truth
    uint32_t m_sender{0};      ///< node index
    uint32_t m_receiver{0};    ///< node index
};

NS_OBJECT_ENSURE_REGISTERED(OracleSelector);

} // namespace ns3::tsch
