// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-lasting-fading.h"

#include "ns3/mobility-model.h"
#include "ns3/spectrum-signal-parameters.h"
#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-timing.h"

#include <algorithm>
#include <numbers>

namespace ns3::tsch
{

namespace
{

constexpr double TURN = 2 * std::numbers::pi;

/// @return a complex Gaussian number with a mean power of 1
std::complex<double>
DrawGaussian(FastRandom& random)
{
    const double amplitude = std::sqrt(random.GetExponential(1));
    return std::polar(amplitude, TURN * random.GetUniform());
}

} // namespace

Vector
SnapToGrid(const Vector& place, double sideM)
{
    return sideM == 0 ? place
                      : Vector(sideM * std::round(place.x / sideM),
                               sideM * std::round(place.y / sideM),
                               place.z);
}

void
Shadowing::AllowMotion()
{
    m_grainM = 3;
}

void
Multipath::AllowMotion()
{
    m_grainM = 0.06;
    m_known.clear();
}

void
Multipath::SetPremises(Ptr<const Premises> premises)
{
    m_premises = premises;
}

Shadowing::Shadowing(double deviationDb, uint64_t seed)
    : m_deviationDb(deviationDb),
      m_seed(seed)
{
}

void
Shadowing::SetEndShare(double share)
{
    m_endShare = share;
}

double
Shadowing::GetGainDb(const Vector& a, const Vector& b) const
{
    FastRandom random(GetPathSeed(m_seed, SnapToGrid(a, m_grainM), SnapToGrid(b, m_grainM)));
    double normal = std::numbers::sqrt2 * DrawGaussian(random).real();
    if (m_endShare > 0)
    {
        normal *= std::sqrt(1 - m_endShare);
        for (const Vector& end : {SnapToGrid(a, m_grainM), SnapToGrid(b, m_grainM)})
        {
            FastRandom own(GetPathSeed(Scramble(m_seed), end, end));
            normal += std::sqrt(m_endShare) * DrawGaussian(own).real();
        }
    }
    return m_deviationDb * std::clamp(normal, -MOST_DEVIATIONS, MOST_DEVIATIONS);
}

bool
Shadowing::MayReach(const Vector& a, const Vector& b, double gainDb) const
{
    // The first draw of DrawGaussian() is its power, which bounds the gain.
    FastRandom random(GetPathSeed(m_seed, SnapToGrid(a, m_grainM), SnapToGrid(b, m_grainM)));
    return gainDb <= 0 || m_endShare > 0 ||
           2 * m_deviationDb * m_deviationDb * random.GetExponential(1) >= gainDb * gainDb;
}

double
Shadowing::DoCalcRxPower(double txPowerDbm, Ptr<MobilityModel> from, Ptr<MobilityModel> to) const
{
    return txPowerDbm + GetGainDb(from->GetPosition(), to->GetPosition());
}

int64_t
Shadowing::DoAssignStreams(int64_t)
{
    return 0;
}

Multipath::Multipath(double ricianK, double delaySpreadNs, uint64_t seed)
    : m_ray(std::sqrt(ricianK / (ricianK + 1))),
      m_seed(seed)
{
    // The response repeats every 1 / spacing, which must stay well above the band's 80 MHz.
    const double spacingNs = std::min(delaySpreadNs / 6, 5.0);
    const double decay = std::exp(-spacingNs / delaySpreadNs);
    const auto taps = static_cast<size_t>(7 * delaySpreadNs / spacingNs);
    double power = (1 - decay) / (1 - std::pow(decay, taps)) / (ricianK + 1);
    m_taps.resize(taps);
    for (size_t tap = 0; tap < taps; ++tap, power *= decay)
    {
        for (uint8_t channel : ChannelSet::All())
        {
            m_taps[tap][channel] =
                std::polar(std::sqrt(power),
                           -TURN * GetCenterMhz(channel) * 1e-3 * tap * spacingNs);
        }
    }
}

PerChannel<float>
Multipath::GetGains(const Vector& a, const Vector& b) const
{
    if (const auto* measured = m_premises ? m_premises->FindMeasured(a, b) : nullptr)
    {
        return measured->fades;
    }
    FastRandom random(GetPathSeed(m_seed, SnapToGrid(a, m_grainM), SnapToGrid(b, m_grainM)));
    std::array<float, CHANNEL_COUNT> real;
    std::array<float, CHANNEL_COUNT> imaginary{};
    real.fill(m_ray);
    for (const auto& tap : m_taps)
    {
        const std::complex<float> weight(DrawGaussian(random));
        for (size_t i = 0; i < CHANNEL_COUNT; ++i)
        {
            real[i] += weight.real() * tap.values[i].real() - weight.imag() * tap.values[i].imag();
            imaginary[i] +=
                weight.real() * tap.values[i].imag() + weight.imag() * tap.values[i].real();
        }
    }
    PerChannel<float> gains;
    for (size_t i = 0; i < CHANNEL_COUNT; ++i)
    {
        gains.values[i] = real[i] * real[i] + imaginary[i] * imaginary[i];
    }
    return gains;
}

Ptr<SpectrumValue>
Multipath::DoCalcRxPowerSpectralDensity(Ptr<const SpectrumSignalParameters> signal,
                                        Ptr<const MobilityModel> from,
                                        Ptr<const MobilityModel> to) const
{
    constexpr size_t MOST_KNOWN = 1 << 20;
    if (m_known.size() >= MOST_KNOWN)
    {
        m_known.clear();
    }
    const auto [known, isNew] =
        m_known.try_emplace(GetPathSeed(m_seed, from->GetPosition(), to->GetPosition()));
    if (isNew)
    {
        known->second = GetGains(from->GetPosition(), to->GetPosition());
    }
    const Ptr<SpectrumValue> psd = signal->psd->Copy();
    auto band = psd->ConstBandsBegin();
    for (double& density : psd->GetValues())
    {
        // Each band fades as the nearest channel does.
        const auto nearest = static_cast<int>((band++->fc - 2402.5e6) * 2e-7);
        density *= known->second.values[std::clamp(nearest, 0, CHANNEL_COUNT - 1)];
    }
    return psd;
}

int64_t
Multipath::DoAssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3::tsch
