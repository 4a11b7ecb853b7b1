// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/tsch-thompson-selector.h"

#include <algorithm>

namespace ns3::tsch
{

/// Dynamic Thompson sampling of Gupta, Granmo and Agrawala: a posterior never gets too sure.
class DtsSelector : public ThompsonSelector
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::tsch::DtsSelector")
                .SetParent<ThompsonSelector>()
                .SetGroupName("Tsch")
                .AddConstructor<DtsSelector>()
                .AddAttribute(
                    "Threshold",
                    "C: once alpha + beta reaches it, each update is scaled by C / (C + 1)",
                    DoubleValue(20),
                    MakeDoubleAccessor(&DtsSelector::m_threshold),
                    MakeDoubleChecker<double>(2, 1e6));
        return tid;
    }

    void Observe(uint64_t asn, uint8_t channel, bool success) override
    {
        const bool full = m_alphas[channel] + m_betas[channel] >= m_threshold;
        ThompsonSelector::Observe(asn, channel, success);
        if (full)
        {
            for (double* shape : {&m_alphas[channel], &m_betas[channel]})
            {
                *shape = std::max(*shape * m_threshold / (m_threshold + 1), SMALLEST_SHAPE);
            }
        }
    }

  private:
    /// A long run of one outcome would otherwise take the other shape to 0, where Beta is
    /// undefined.
    static constexpr double SMALLEST_SHAPE = 1e-6;

    double m_threshold; ///< C
};

NS_OBJECT_ENSURE_REGISTERED(DtsSelector);

} // namespace ns3::tsch
