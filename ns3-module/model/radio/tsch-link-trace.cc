// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-link-trace.h"

#include "ns3/tsch-config-error.h"

#include <algorithm>
#include <fstream>
#include <set>

namespace ns3::tsch
{

Ptr<const LinkTrace>
LinkTrace::Load(const std::string& path)
{
    static std::pair<std::string, Ptr<LinkTrace>> last;
    if (!last.second || last.first != path)
    {
        auto trace = Create<LinkTrace>();
        trace->Read(path);
        last = {path, trace};
    }
    return last.second;
}

void
LinkTrace::Read(const std::string& path)
{
    std::ifstream file(path, std::ios::binary);
    std::string magic;
    uint32_t version = 0;
    uint32_t nodes = 0;
    uint32_t seriesCount = 0;
    uint32_t sampleCount = 0;
    file >> magic >> version >> nodes >> m_slots >> seriesCount >> sampleCount;
    if (!file || magic != "tsch-link-trace" || version < 1 || version > 2 || m_slots == 0)
    {
        throw ConfigError("radio.file", "cannot read a link trace from '", path, "'");
    }
    file.ignore();
    m_names.resize(nodes);
    for (std::string& name : m_names)
    {
        std::getline(file, name);
    }
    std::vector<Series> allSeries(seriesCount);
    m_samples.resize(sampleCount);
    file.read(reinterpret_cast<char*>(allSeries.data()), allSeries.size() * sizeof(Series));
    file.read(reinterpret_cast<char*>(m_samples.data()), m_samples.size() * sizeof(Sample));
    std::span<const Sample> rest = m_samples;
    for (const Series& series : allSeries)
    {
        ChannelSet channels(version == 1 ? 0 : series.channels);
        if (version == 1 && series.channels >= FIRST_CHANNEL && series.channels <= LAST_CHANNEL)
        {
            channels.Add(series.channels);
        }
        if (!file || channels.IsEmpty() || series.samples > rest.size())
        {
            throw ConfigError("radio.file", "the link trace '", path, "' is damaged");
        }
        for (uint8_t channel : channels)
        {
            m_links[{series.from, series.to}][channel] = rest.first(series.samples);
            m_channels.Add(channel);
        }
        rest = rest.subspan(series.samples);
    }
}

const std::vector<std::string>&
LinkTrace::GetNames() const
{
    return m_names;
}

uint32_t
LinkTrace::GetSlots() const
{
    return m_slots;
}

uint64_t
LinkTrace::FindPeriod() const
{
    std::set<uint32_t> times;
    for (const Sample& sample : m_samples)
    {
        times.insert(sample.slot);
    }
    if (times.size() < 2 || *times.rbegin() < m_slots)
    {
        return m_slots;
    }
    const uint64_t last = *times.rbegin();
    return last + (last - *times.begin()) / (times.size() - 1);
}

ChannelSet
LinkTrace::GetChannels() const
{
    return m_channels;
}

const LinkTrace::Link&
LinkTrace::GetLink(uint32_t from, uint32_t to) const
{
    static const Link NEVER_MEASURED;
    const auto found = m_links.find({from, to});
    return found == m_links.end() ? NEVER_MEASURED : found->second;
}

double
LinkTrace::Average(std::span<const Sample> samples) const
{
    if (samples.size() < 2)
    {
        return samples.empty() ? 0 : samples[0].pdr;
    }
    // A trace often ends with its last sample, which then counts for as long as the others do.
    const double meanGap = (samples.back().slot - samples[0].slot) / (samples.size() - 1.0);
    const double stop = std::max<double>(m_slots, samples.back().slot + std::max(meanGap, 1.0));
    double sum = 0;
    for (size_t i = 0; i < samples.size(); ++i)
    {
        const double start = i == 0 ? 0 : samples[i].slot;
        const double end = i + 1 < samples.size() ? samples[i + 1].slot : stop;
        sum += samples[i].pdr * (end - start);
    }
    return sum / stop;
}

double
LinkTrace::GetMeanPdr(uint32_t from, uint32_t to) const
{
    if (!m_links.contains({from, to}))
    {
        return 0;
    }
    const auto [mean, isNew] = m_means.try_emplace({from, to}, 0);
    if (isNew)
    {
        for (uint8_t channel : m_channels)
        {
            mean->second += Average(GetLink(from, to)[channel]) / m_channels.GetSize();
        }
    }
    return mean->second;
}

} // namespace ns3::tsch
