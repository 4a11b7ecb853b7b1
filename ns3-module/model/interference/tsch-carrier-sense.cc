// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-carrier-sense.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/net-device.h"

#include <algorithm>

namespace ns3::tsch
{

namespace
{

constexpr double ENERGY_THRESHOLD_W = 6.31e-10;   ///< -62 dBm, for any signal
constexpr double PREAMBLE_THRESHOLD_W = 6.31e-12; ///< -82 dBm, for Wi-Fi on the same channel
constexpr double BUSY_WEIGHT = 10; ///< weaker signals than a tenth of a threshold are not summed

} // namespace

CarrierSense::CarrierSense(const BurstInterference& owner, std::function<void(Time)> defer)
    : m_owner(&owner),
      m_defer(std::move(defer)),
      m_mobility(CreateObject<ConstantPositionMobilityModel>())
{
    m_mobility->SetPosition(owner.GetPosition() + Vector(0, 0, APART_M / 2));
}

void
CarrierSense::Tune(double centerMhz)
{
    m_centerMhz = centerMhz;
    m_heard.clear();
}

double
CarrierSense::Weigh(const SpectrumSignalParameters& signal, const SpectrumValue& psd) const
{
    const auto* burst = dynamic_cast<const BurstSignal*>(&signal);
    if (burst && burst->sender == m_owner)
    {
        return 0;
    }
    // Bands of 1 MHz from 2400 MHz; those at the channel's edges lie half inside.
    const auto centre = psd.ConstValuesBegin() + static_cast<int>(m_centerMhz - 2400);
    double density = (centre[-10] + centre[10]) / 2;
    for (int band = -9; band <= 9; ++band)
    {
        density += centre[band];
    }
    const bool isDecoded = burst && burst->isWifi && burst->burst.centerMhz == m_centerMhz;
    return BUSY_WEIGHT * 1e6 * density / (isDecoded ? PREAMBLE_THRESHOLD_W : ENERGY_THRESHOLD_W);
}

void
CarrierSense::StartRx(Ptr<SpectrumSignalParameters> signal)
{
    Hear(Weigh(*signal, *signal->psd), signal->duration);
}

void
CarrierSense::Hear(double weight, const Time& duration)
{
    if (weight < 1)
    {
        return;
    }
    const Time now = m_owner->GetClock().Now();
    std::erase_if(m_heard, [&](const auto& heard) { return heard.first <= now; });
    m_heard.emplace_back(now + duration, weight);
    std::ranges::sort(m_heard, std::greater());
    double sum = 0;
    for (const auto& [end, each] : m_heard)
    {
        if ((sum += each) >= BUSY_WEIGHT)
        {
            m_defer(end);
            return;
        }
    }
}

void
CarrierSense::SetDevice(Ptr<NetDevice>)
{
}

Ptr<NetDevice>
CarrierSense::GetDevice() const
{
    return nullptr;
}

void
CarrierSense::SetMobility(Ptr<MobilityModel> mobility)
{
    m_mobility = mobility;
}

Ptr<MobilityModel>
CarrierSense::GetMobility() const
{
    return m_mobility;
}

void
CarrierSense::SetChannel(Ptr<SpectrumChannel> channel)
{
    channel->AddRx(this);
}

Ptr<const SpectrumModel>
CarrierSense::GetRxSpectrumModel() const
{
    static const auto MODEL = lrwpan::LrWpanSpectrumValueHelper()
                                  .CreateNoisePowerSpectralDensity(FIRST_CHANNEL)
                                  ->GetSpectrumModel();
    return MODEL;
}

Ptr<Object>
CarrierSense::GetAntenna() const
{
    return nullptr;
}

} // namespace ns3::tsch
