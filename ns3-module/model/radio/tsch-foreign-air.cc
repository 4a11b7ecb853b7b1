// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-foreign-air.h"

#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/simulator.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-error-curve.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

namespace
{

bool
HaveOneSpectrum(const Burst& a, const Burst& b)
{
    return a.centerMhz == b.centerMhz && a.widthMhz == b.widthMhz && a.gainDb == b.gainDb;
}

} // namespace

void
ForeignAir::Add(Ptr<BurstInterference> radio)
{
    m_sources.push_back({radio});
}

void
ForeignAir::Add(Ptr<RecordedInterference> recording)
{
    m_recordings.push_back(recording);
}

void
ForeignAir::Place(const Vector& gateway)
{
    for (Source& source : m_sources)
    {
        source.radio->Place(gateway);
    }
}

void
ForeignAir::Start(const Setup& setup)
{
    m_setup = setup;
    m_clock = std::make_shared<AirClock>([this] {
        return std::ranges::any_of(m_sources,
                                   [](const Source& each) { return each.radio->IsTraced(); });
    });
    const LinkBudget& budget = *setup.budget;
    std::map<std::pair<Chip::Kind, double>, uint32_t> filters;
    for (uint32_t node = 0; node < setup.nodes; ++node)
    {
        const LinkBudget::NodeRadio radio = budget.GetNodeRadio(node);
        const auto [filter, isNew] =
            filters.try_emplace({radio.chip, radio.antennaGainDb}, filters.size());
        if (isNew)
        {
            m_filters.emplace_back(Chip::Get(radio.chip), radio.antennaGainDb);
        }
        m_receivers.push_back(
            {filter->second,
             DbmToWatts(budget.GetNoiseDbm() + radio.sensitivityDbm - budget.GetSensitivityDbm()),
             FromDb(radio.txPowerDbm + radio.antennaGainDb)});
    }
    for (Source& source : m_sources)
    {
        source.paths.resize(setup.nodes);
        source.radio->Join(m_clock, [this, &source](const Burst& burst) {
            return NoteBurst(&source, burst);
        });
        source.radio->Start(nullptr);
        source.sense = source.radio->GetSense();
        if (source.sense)
        {
            m_senses.emplace_back(PeekPointer(source.sense), PeekPointer(source.radio));
        }
    }
}

[[gnu::noinline]] ForeignAir::Shape*
ForeignAir::FindShape(Source& source, const Burst& burst)
{
    for (Shape& known : source.shapes)
    {
        if (HaveOneSpectrum(known.signal->burst, burst))
        {
            return &known;
        }
    }
    source.shapes.push_back({source.radio->MakeSignal(burst), {}});
    source.shapes.back().signal->hearings.resize(m_sources.size());
    return &source.shapes.back();
}

[[gnu::noinline]] double
ForeignAir::Weigh(const RepeatedSignal& signal,
                  const CarrierSense& sense,
                  const Vector& place) const
{
    const int nearest =
        std::clamp<int>(std::lround((sense.GetCenterMhz() - GetCenterMhz(FIRST_CHANNEL)) / 5),
                        0,
                        CHANNEL_COUNT - 1);
    return sense.Weigh(signal, *signal.psd) *
           (signal.mobility ? m_setup.budget->GetGains(signal.position, place).values[nearest] : 1);
}

bool
ForeignAir::NoteBurst(Source* source, const Burst& burst)
{
    Shape*& shape = source->latest;
    if (!shape || !HaveOneSpectrum(shape->signal->burst, burst))
    {
        shape = FindShape(*source, burst);
    }
    const int64_t nowNs = m_clock->Now().GetNanoSeconds();
    const int64_t forgottenNs = m_clock->GetPresent().GetNanoSeconds() - 1000 * m_setup.slotUs;
    const int64_t endNs = nowNs + burst.duration.GetNanoSeconds();
    bool canMatter = endNs + 1000000 >= forgottenNs;
    if (endNs >= forgottenNs)
    {
        if (m_sent.size() >= m_prunesAt)
        {
            std::erase_if(m_sent, [&](const Sent& old) { return old.endNs < forgottenNs; });
            m_prunesAt = 2 * m_sent.size() + 8;
        }
        m_sent.push_back({nowNs, endNs, source, shape});
    }

    auto hearing = shape->signal->hearings.begin();
    for (const auto& [sense, radio] : m_senses)
    {
        auto& [centerMhz, weight] = *hearing++;
        if (centerMhz != sense->GetCenterMhz())
        {
            centerMhz = sense->GetCenterMhz();
            weight = Weigh(*shape->signal, *sense, radio->GetPosition());
        }
        if (weight >= 1)
        {
            sense->Hear(weight, burst.duration);
            canMatter = true;
        }
    }
    return canMatter;
}

const ForeignAir::Path&
ForeignAir::GetPath(Source& source, uint32_t node)
{
    Path& path = source.paths[node];
    if (const Vector place = m_setup.locate(node); !(place == path.place))
    {
        path.place = place;
        path.gains.values.fill(1);
        if (!source.radio->IsEverywhere())
        {
            path.gains = m_setup.budget->GetGains(source.radio->GetPosition(), place);
        }
    }
    return path;
}

void
ForeignAir::Announce(uint32_t node, uint8_t channel, int64_t startUs, int64_t airtimeUs)
{
    for (Source& source : m_sources)
    {
        if (!source.sense)
        {
            continue;
        }
        if (std::exchange(source.tunedMhz, source.sense->GetCenterMhz()) !=
            source.sense->GetCenterMhz())
        {
            for (uint8_t each : ChannelSet::All())
            {
                source.frameWeights[each] = source.sense->Weigh(
                    {},
                    *lrwpan::LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(0, each));
            }
        }
        if (source.frameWeights[channel] == 0)
        {
            continue;
        }
        const double weight = source.frameWeights[channel] * m_receivers[node].radiatedMw *
                              GetPath(source, node).gains[channel];
        if (weight >= 1)
        {
            Simulator::Schedule(MicroSeconds(startUs) - Simulator::Now(),
                                &CarrierSense::Hear,
                                source.sense,
                                weight,
                                MicroSeconds(airtimeUs));
        }
    }
}

void
ForeignAir::FindSteps(uint32_t node, uint8_t channel, int64_t fromUs, int64_t toUs)
{
    const Receiver& receiver = m_receivers[node];
    m_clock->CatchUp();
    m_steps.clear();
    auto add = [&](int64_t startNs, int64_t endNs, double watts) {
        if (const double power = watts / receiver.noiseW; power >= m_setup.floorOverNoise)
        {
            m_steps.emplace_back(std::max(startNs, 1000 * fromUs), power);
            m_steps.emplace_back(std::min(endNs, 1000 * toUs), -power);
        }
    };
    for (const auto& [startNs, endNs, source, shape] : m_sent)
    {
        if (endNs <= 1000 * fromUs || startNs >= 1000 * toUs)
        {
            continue;
        }
        while (shape->passedW.size() <= receiver.filter)
        {
            const ReceiveFilter& filter = m_filters[shape->passedW.size()];
            PerChannel<float>& passedW = shape->passedW.emplace_back();
            for (uint8_t each : ChannelSet::All())
            {
                passedW[each] = filter.Pass(*shape->signal->psd, each);
            }
        }
        const Path& path = GetPath(*source, node);
        const bool fades = m_setup.fading && !source->radio->IsEverywhere();
        add(startNs,
            endNs,
            shape->passedW[receiver.filter][channel] * path.gains[channel] *
                (fades ? m_setup.fading->GetGain(shape->signal->position,
                                                 path.place,
                                                 NanoSeconds(startNs))
                       : 1));
    }
    auto addRecorded = [&](const RecordedInterference::Stretch& stretch) {
        add(1000 * stretch.startUs,
            1000 * stretch.endUs,
            m_filters[receiver.filter].Pass(stretch, channel));
    };
    for (const auto& recording : m_recordings)
    {
        if (recording->IsHeardBy(node))
        {
            recording->Visit(channel, fromUs, toUs, std::cref(addRecorded));
        }
    }
}

double
ForeignAir::GetChance(uint32_t listener,
                      uint8_t channel,
                      int64_t startUs,
                      int64_t endUs,
                      double signal,
                      double rest)
{
    constexpr int64_t BIT_NS = 4000;
    FindSteps(listener, channel, startUs, endUs);
    std::ranges::sort(m_steps);
    m_steps.emplace_back(1000 * endUs, 0);
    double chance = 1;
    double foreign = 0;
    int64_t sinceNs = 1000 * startUs;
    for (const auto& [timeNs, change] : m_steps)
    {
        if (const uint32_t bits = (timeNs - sinceNs + BIT_NS / 2) / BIT_NS; bits > 0)
        {
            chance *= GetSuccessChance(signal / (rest + std::max(foreign, 0.0)), bits);
        }
        sinceNs = timeNs;
        foreign += change;
    }
    return chance;
}

double
ForeignAir::Measure(uint32_t node, uint8_t channel, int64_t startUs)
{
    const int64_t endUs = startUs + ENERGY_DETECTION_US;
    FindSteps(node, channel, startUs, endUs);
    double mean = 1;
    for (const auto& [timeNs, change] : m_steps)
    {
        mean += change * (1000 * endUs - timeNs) / (1000 * ENERGY_DETECTION_US);
    }
    return mean;
}

void
ForeignAir::Dispose()
{
    for (Source& source : m_sources)
    {
        source.radio->Dispose();
    }
    m_sent.clear();
    m_senses.clear();
    m_clock = nullptr;
    m_sources.clear();
    m_recordings.clear();
}

} // namespace detail

} // namespace ns3::tsch
