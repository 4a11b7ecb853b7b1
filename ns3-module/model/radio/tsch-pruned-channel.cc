// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-pruned-channel.h"

#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/simulator.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-lasting-fading.h"

#include <algorithm>
#include <bit>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(PrunedChannel);

using lrwpan::LrWpanSpectrumValueHelper;

TypeId
PrunedChannel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::tsch::PrunedChannel")
                            .SetParent<MultiModelSpectrumChannel>()
                            .SetGroupName("Tsch")
                            .AddConstructor<PrunedChannel>();
    return tid;
}

PrunedChannel::PrunedChannel()
    : m_model(LrWpanSpectrumValueHelper()
                  .CreateNoisePowerSpectralDensity(FIRST_CHANNEL)
                  ->GetSpectrumModel())
{
}

void
PrunedChannel::SetFloor(double watts)
{
    m_floorW = watts;
}

void
PrunedChannel::AddFading(Ptr<PathFading> fading)
{
    m_fading = fading;
    AddPropagationLossModel(fading);
}

void
PrunedChannel::SetHorizon(const std::function<double(double)>& distanceAt)
{
    constexpr int MOST_DOUBLINGS = 64;
    m_horizons.clear();
    for (int exponent = 0; exponent < MOST_DOUBLINGS; ++exponent)
    {
        m_horizons.push_back(std::pow(distanceAt(ToDb(std::exp2(exponent + 1))), 2));
    }
}

PrunedChannel::Place::Place(const SpectrumPhy& phy)
    : mobility(phy.GetMobility()),
      position(mobility ? mobility->GetPosition() : Vector())
{
}

PrunedChannel::Place::Place(const detail::RepeatedSignal& signal)
    : mobility(signal.mobility),
      position(signal.position)
{
}

void
PrunedChannel::AddRx(Ptr<SpectrumPhy> phy)
{
    if (const auto sense = DynamicCast<CarrierSense>(phy))
    {
        m_senses.push_back(sense);
    }
    else
    {
        m_hasOtherPhys = true;
        MultiModelSpectrumChannel::AddRx(phy);
    }
}

void
PrunedChannel::StartTx(Ptr<SpectrumSignalParameters> signal)
{
    if (m_hasOtherPhys)
    {
        MultiModelSpectrumChannel::StartTx(signal);
    }
    const SpectrumSignalParameters& parameters = *signal;
    auto* repeated = typeid(parameters) == typeid(detail::RepeatedSignal)
                         ? static_cast<detail::RepeatedSignal*>(PeekPointer(signal))
                         : nullptr;
    const int64_t now = Simulator::Now().GetTimeStep();
    constexpr size_t FEW = 16;
    if (m_onAir.size() >= FEW)
    {
        std::erase_if(m_onAir, [now](const OnAir& old) { return old.endStep <= now; });
    }
    m_onAir.emplace_back(signal,
                         repeated ? PeekPointer(signal->psd) : Convert(signal->psd),
                         now + signal->duration.GetTimeStep(),
                         repeated ? Place(*repeated) : Place(*signal->txPhy));
    if (!m_listenedTo.IsEmpty())
    {
        ServeListeners(m_onAir.back());
    }
    // Foreign radios stand still, so without fading each hears a burst as it did before.
    const bool isSteady = repeated && !m_fading && !m_horizons.empty();
    if (isSteady)
    {
        repeated->hearings.resize(m_senses.size());
    }
    for (size_t i = 0; i < m_senses.size(); ++i)
    {
        CarrierSense& sense = *m_senses[i];
        if (!isSteady)
        {
            sense.Hear(Weigh(m_onAir.back(), sense), signal->duration);
            continue;
        }
        auto& [centerMhz, weight] = repeated->hearings[i];
        if (std::exchange(centerMhz, sense.GetCenterMhz()) != sense.GetCenterMhz())
        {
            weight = Weigh(m_onAir.back(), sense);
        }
        sense.Hear(weight, signal->duration);
    }
}

void
PrunedChannel::ServeListeners(const OnAir& onAir) const
{
    for (uint8_t channel : m_listenedTo)
    {
        const ReceiveFilter* filter = nullptr;
        double timesFloor = 0;
        for (const Listener& listener : m_listeners[channel])
        {
            if (std::exchange(filter, listener.filter) != listener.filter)
            {
                timesFloor = filter->Pass(*onAir.psd, channel) / m_floorW;
            }
            if (const auto received = Carry(onAir, listener.place, timesFloor, true))
            {
                listener.phy->StartRx(received);
            }
        }
    }
}

double
PrunedChannel::Weigh(const OnAir& onAir, const CarrierSense& sense) const
{
    const double timesFloor = sense.Weigh(*onAir.signal, *onAir.psd);
    const auto received = timesFloor > 0 ? Carry(onAir, Place(sense), timesFloor, true) : nullptr;
    return received ? sense.Weigh(*received, *received->psd) : 0;
}

void
PrunedChannel::Join(SpectrumPhy* phy, uint8_t channel)
{
    static const ReceiveFilter GENERIC;
    Join(phy, channel, &GENERIC);
}

void
PrunedChannel::Join(SpectrumPhy* phy, uint8_t channel, const ReceiveFilter* filter)
{
    const Place place(*phy);
    m_listenedTo.Add(channel);
    m_listeners[channel].push_back({phy, filter, place});
    const int64_t now = Simulator::Now().GetTimeStep();
    for (const OnAir& onAir : m_onAir)
    {
        if (onAir.endStep <= now)
        {
            continue;
        }
        const double timesFloor = filter->Pass(*onAir.psd, channel) / m_floorW;
        if (const auto received = Carry(onAir, place, timesFloor, false))
        {
            phy->StartRx(received);
        }
    }
}

void
PrunedChannel::Leave(SpectrumPhy* phy, uint8_t channel)
{
    std::erase_if(m_listeners[channel],
                  [phy](const Listener& listener) { return listener.phy == phy; });
    if (m_listeners[channel].empty())
    {
        m_listenedTo.Remove(channel);
    }
}

bool
PrunedChannel::IsBeyondHorizon(const Place& from, const Place& to, double timesFloor) const
{
    constexpr int EXPONENT_BIAS = 1023;
    const int exponent =
        std::max(static_cast<int>(std::bit_cast<uint64_t>(timesFloor) >> 52) - EXPONENT_BIAS, 0);
    const double dx = from.position.x - to.position.x;
    const double dy = from.position.y - to.position.y;
    return exponent < std::ssize(m_horizons) && dx * dx + dy * dy > m_horizons[exponent];
}

Ptr<const SpectrumValue>
PrunedChannel::Convert(Ptr<const SpectrumValue> psd)
{
    if (psd->GetSpectrumModel() == m_model)
    {
        return psd;
    }
    return m_converters.try_emplace(psd->GetSpectrumModelUid(), psd->GetSpectrumModel(), m_model)
        .first->second.Convert(psd);
}

Ptr<SpectrumSignalParameters>
PrunedChannel::Carry(const OnAir& onAir,
                     const Place& to,
                     double timesFloor,
                     bool fromItsStart) const
{
    const Place& from = onAir.from;
    if (from.mobility && IsBeyondHorizon(from, to, timesFloor))
    {
        return nullptr;
    }
    const bool hasPath = from.mobility && to.mobility;
    double gain = m_propagationLoss && hasPath
                      ? FromDb(m_propagationLoss->CalcRxPower(0, from.mobility, to.mobility))
                      : 1;
    if (m_fading && hasPath && !fromItsStart)
    {
        auto fadeAt = [&](Time time) {
            return m_fading->GetGain(from.position, to.position, time);
        };
        gain *= fadeAt(TimeStep(onAir.endStep) - onAir.signal->duration) / fadeAt(Simulator::Now());
    }
    const bool isShaped = m_spectrumPropagationLoss && hasPath;
    if (timesFloor * gain * (isShaped ? Multipath::HIGHEST_GAIN : 1) < 1)
    {
        return nullptr;
    }
    // A frame whose start was missed is only noise.
    auto received = fromItsStart ? onAir.signal->Copy() : Create<SpectrumSignalParameters>();
    if (!received->psd || onAir.psd != onAir.signal->psd)
    {
        received->psd = onAir.psd->Copy();
    }
    *received->psd *= gain;
    received->duration = TimeStep(onAir.endStep) - Simulator::Now();
    if (isShaped)
    {
        received->psd = m_spectrumPropagationLoss->CalcRxPowerSpectralDensity(received,
                                                                              from.mobility,
                                                                              to.mobility);
    }
    return received;
}

void
PrunedChannel::DoDispose()
{
    m_onAir.clear();
    m_senses.clear();
    m_listeners = {};
    MultiModelSpectrumChannel::DoDispose();
}

} // namespace ns3::tsch
