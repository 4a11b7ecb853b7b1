// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/tsch-aff-ots.h"
#include "ns3/tsch-channel-selector.h"
#include "ns3/tsch-efforts.h"
#include "ns3/tsch-widest-vectors.h"

namespace ns3::tsch
{

/// The paper's DMABB-CH: optimistic Thompson sampling with adaptive forgetting factors.
class AffOtsSelector : public ChannelSelector
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        const AffOtsParameters<double> defaults;
        static TypeId tid = TypeId("ns3::tsch::AffOtsSelector")
                                .SetParent<ChannelSelector>()
                                .SetGroupName("Tsch")
                                .AddConstructor<AffOtsSelector>()
                                .AddAttribute("Eta",
                                              "Step size of the forgetting factor",
                                              DoubleValue(defaults.eta),
                                              MakeDoubleAccessor(&AffOtsSelector::m_eta),
                                              MakeDoubleChecker<double>(0, 1))
                                .AddAttribute("Alpha",
                                              "Successes of the Beta prior",
                                              DoubleValue(defaults.alpha),
                                              MakeDoubleAccessor(&AffOtsSelector::m_alpha),
                                              MakeDoubleChecker<double>(0.1, 1000))
                                .AddAttribute("Beta",
                                              "Failures of the Beta prior",
                                              DoubleValue(defaults.beta),
                                              MakeDoubleAccessor(&AffOtsSelector::m_beta),
                                              MakeDoubleChecker<double>(0.1, 1000));
        return tid;
    }

    void Bind(const LinkContext&) override
    {
        m_core = AffOts<double>({m_eta, m_alpha, m_beta});
    }

    uint8_t Choose(const Opportunity& cell) override
    {
        return ChooseAmong(cell.allowed);
    }

    void Observe(uint64_t, uint8_t channel, bool success) override
    {
        m_core.Observe(channel, success);
    }

    Effort GetEffort() const override
    {
        return detail::AFF_OTS_EFFORT;
    }

  private:
    TSCH_WIDEST_VECTORS uint8_t ChooseAmong(ChannelSet allowed)
    {
        return m_core.Choose(allowed, m_random);
    }

    double m_eta;          ///< step size
    double m_alpha;        ///< successes of the prior
    double m_beta;         ///< failures of the prior
    AffOts<double> m_core; ///< the arithmetic
};

NS_OBJECT_ENSURE_REGISTERED(AffOtsSelector);

} // namespace ns3::tsch
