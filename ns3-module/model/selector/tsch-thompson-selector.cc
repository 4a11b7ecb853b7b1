// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-thompson-selector.h"

#include "ns3/double.h"
#include "ns3/tsch-beta-sampler.h"

#include <algorithm>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(ThompsonSelector);

TypeId
ThompsonSelector::GetTypeId()
{
    static TypeId tid = TypeId("ns3::tsch::ThompsonSelector")
                            .SetParent<ChannelSelector>()
                            .SetGroupName("Tsch")
                            .AddConstructor<ThompsonSelector>()
                            .AddAttribute("Alpha",
                                          "Successes of the Beta prior",
                                          DoubleValue(1),
                                          MakeDoubleAccessor(&ThompsonSelector::m_alpha),
                                          MakeDoubleChecker<double>(0.1, 1000))
                            .AddAttribute("Beta",
                                          "Failures of the Beta prior",
                                          DoubleValue(1),
                                          MakeDoubleAccessor(&ThompsonSelector::m_beta),
                                          MakeDoubleChecker<double>(0.1, 1000));
    return tid;
}

void
ThompsonSelector::Bind(const LinkContext&)
{
    m_alphas.values.fill(m_alpha);
    m_betas.values.fill(m_beta);
}

uint8_t
ThompsonSelector::Choose(const Opportunity& cell)
{
    PerChannel<float> alphas;
    PerChannel<float> betas;
    std::ranges::copy(m_alphas.values, alphas.values.begin());
    std::ranges::copy(m_betas.values, betas.values.begin());
    const PerChannel<float> samples = SampleBetas(m_random, alphas, betas, cell.allowed);
    return m_random.PickBest(cell.allowed, [&](uint8_t channel) { return samples[channel]; });
}

void
ThompsonSelector::Observe(uint64_t, uint8_t channel, bool success)
{
    (success ? m_alphas : m_betas)[channel] += 1;
}

} // namespace ns3::tsch
