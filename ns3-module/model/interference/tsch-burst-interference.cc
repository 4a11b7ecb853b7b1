// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-burst-interference.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/tsch-carrier-sense.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-timing.h"
#include "ns3/tsch-wifi-masks.h"
#include "ns3/waveform-generator.h"

#include <algorithm>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(BurstInterference);

bool
Burst::Covers(uint8_t channel) const
{
    return std::abs(centerMhz - GetCenterMhz(channel)) < widthMhz / 2 + 1;
}

Ptr<SpectrumSignalParameters>
BurstSignal::Copy() const
{
    return Create<BurstSignal>(*this);
}

TypeId
BurstInterference::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::BurstInterference")
            .SetParent<Interference>()
            .SetGroupName("Tsch")
            .AddAttribute("Position",
                          "x, y and perhaps a height; by default 5 m from the gateway along y, and "
                          "as high as that [m]",
                          NumbersValue(),
                          MakeNumbersAccessor(&BurstInterference::m_position),
                          MakeRealsChecker(Shape::LIST, -1e6, 1e6))
            .AddTraceSource("Burst",
                            "A transmission starts",
                            MakeTraceSourceAccessor(&BurstInterference::m_burstTrace),
                            "ns3::tsch::BurstInterference::BurstTracedCallback");
    return tid;
}

void
BurstInterference::Configure()
{
    if (!m_position.empty() && m_position.size() != 2 && m_position.size() != 3)
    {
        throw ConfigError("interference.position",
                          "expected [x, y] or [x, y, z], not ",
                          m_position.size(),
                          " numbers");
    }
}

std::optional<double>
BurstInterference::GetIgnoredPowerDbm() const
{
    return std::nullopt;
}

double
BurstInterference::GetMaskOf(const Burst&, double offsetMhz) const
{
    return GetMask(offsetMhz);
}

bool
BurstInterference::IsWifi() const
{
    return false;
}

bool
BurstInterference::IsEverywhere() const
{
    return false;
}

bool
BurstInterference::NeedsChannel() const
{
    return false;
}

Ptr<CarrierSense>
BurstInterference::GetSense() const
{
    return nullptr;
}

void
BurstInterference::Join(std::shared_ptr<detail::AirClock> clock,
                        std::function<bool(const Burst&)> tell)
{
    m_clock = std::move(clock);
    m_tell = std::move(tell);
}

void
BurstInterference::Place(const Vector& gateway)
{
    m_place = m_position.empty() ? gateway + Vector(0, 5, 0)
                                 : Vector(m_position.at(0),
                                          m_position.at(1),
                                          m_position.size() > 2 ? m_position[2] : gateway.z);
}

void
BurstInterference::Start(Ptr<SpectrumChannel> channel)
{
    m_channel = channel;
    auto mobility = CreateObject<ConstantPositionMobilityModel>();
    mobility->SetPosition(GetPosition());
    m_antenna = CreateObject<WaveformGenerator>();
    m_antenna->SetMobility(IsEverywhere() ? nullptr : mobility); // ns-3 then applies no loss
    DoStart();
}

Vector
BurstInterference::GetPosition() const
{
    return m_place;
}

Ptr<SpectrumChannel>
BurstInterference::GetChannel() const
{
    return m_channel;
}

void
BurstInterference::Emit(const Burst& burst)
{
    Report(burst);
    if (!m_channel)
    {
        return;
    }
    constexpr size_t MOST_KEPT = 8;
    auto known = std::ranges::find_if(m_signals, [&](const auto& signal) {
        return signal->duration == burst.duration && signal->burst.centerMhz == burst.centerMhz &&
               signal->burst.widthMhz == burst.widthMhz && signal->burst.gainDb == burst.gainDb;
    });
    if (known == m_signals.end())
    {
        m_signals.resize(std::min(m_signals.size(), MOST_KEPT - 1));
        known = m_signals.insert(m_signals.begin(), MakeSignal(burst));
    }
    m_channel->StartTx(*known);
}

Ptr<detail::RepeatedSignal>
BurstInterference::MakeSignal(const Burst& burst)
{
    Ptr<SpectrumValue>& spectrum = m_spectra[{burst.centerMhz, burst.widthMhz, burst.gainDb}];
    if (!spectrum)
    {
        spectrum =
            detail::SpreadPower(GetTxPowerDbm() + burst.gainDb,
                                burst.centerMhz,
                                [&](double offsetMhz) { return GetMaskOf(burst, offsetMhz); });
    }
    auto signal = Create<detail::RepeatedSignal>();
    signal->mobility = m_antenna->GetMobility();
    signal->position = m_place;
    signal->burst = burst;
    signal->sender = this;
    signal->isWifi = IsWifi();
    signal->psd = spectrum;
    signal->duration = burst.duration;
    signal->txPhy = m_antenna;
    return signal;
}

void
BurstInterference::Report(const Burst& burst) const
{
    if (m_tell)
    {
        m_wasUnnoticed = !m_tell(burst) && !IsTraced();
    }
    m_burstTrace(burst);
}

void
BurstInterference::DoDispose()
{
    m_channel = nullptr;
    m_antenna = nullptr;
    m_signals.clear();
    m_clock = std::make_shared<detail::AirClock>(); // which ends the timers
    Interference::DoDispose();
}

} // namespace ns3::tsch
