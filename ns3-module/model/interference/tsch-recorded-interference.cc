// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-recorded-interference.h"

#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-wifi-masks.h"

#include <algorithm>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(RecordedInterference);

TypeId
RecordedInterference::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::RecordedInterference")
            .SetParent<Interference>()
            .SetGroupName("Tsch")
            .AddConstructor<RecordedInterference>()
            .AddAttribute("File",
                          "A recording, as tschlab prepares it",
                          StringValue(""),
                          MakeStringAccessor(&RecordedInterference::m_path),
                          MakeStringChecker())
            .AddAttribute("Nodes",
                          "The nodes that hear it, at the recorded power; by default all",
                          StringValue(""),
                          MakeStringAccessor(&RecordedInterference::m_nodes),
                          MakeStringChecker())
            .AddAttribute("Gain",
                          "Added to every recorded power [dB]",
                          DoubleValue(0),
                          MakeDoubleAccessor(&RecordedInterference::m_gainDb),
                          MakeDoubleChecker<double>(-150, 150))
            .AddAttribute(
                "OnEnd",
                "A run that outlasts the recording repeats it, is refused, or goes on in silence",
                EnumValue(REPEAT),
                MakeEnumAccessor<OnEnd>(&RecordedInterference::m_onEnd),
                MakeEnumChecker(REPEAT, "repeat", REFUSE, "refuse", SILENCE, "silence"))
            .AddAttribute("Start",
                          "Time into the recording at which a run starts; by default drawn for "
                          "each run if it repeats, and otherwise 0 [s]",
                          NumbersValue(),
                          MakeNumbersAccessor(&RecordedInterference::m_startS),
                          MakeRealsChecker(Shape::OPTIONAL, 0, 1e8))
            .AddAttribute("Channel",
                          "For a file that lacks it: the Wi-Fi channel of a capture, or those from "
                          "11 to 26 that have a noise file's noise",
                          NumbersValue(),
                          MakeNumbersAccessor(&RecordedInterference::m_channels),
                          MakeIntegersChecker(Shape::LIST, 1, 26))
            .AddAttribute("Step",
                          "For a file without times: from one sample to the next [s]",
                          NumbersValue(),
                          MakeNumbersAccessor(&RecordedInterference::m_stepS),
                          MakeRealsChecker(Shape::OPTIONAL, 1e-4, 1e5))
            .AddAttribute("Power",
                          "Of frames that lack one; by default the median of the others [dBm]",
                          NumbersValue(),
                          MakeNumbersAccessor(&RecordedInterference::m_powerDbm),
                          MakeRealsChecker(Shape::OPTIONAL, -120, 20))
            .AddAttribute("Floor",
                          "Levels up to this, before the gain, are the recorder's own noise and "
                          "are left out; by default estimated [dBm]",
                          NumbersValue(),
                          MakeNumbersAccessor(&RecordedInterference::m_floorDbm),
                          MakeRealsChecker(Shape::OPTIONAL, -130, 100))
            .AddAttribute("Between",
                          "A level holds until the next, or bursts are drawn from the nearest 16 "
                          "samples; auto does the second for sweeps",
                          EnumValue(BY_FORMAT),
                          MakeEnumAccessor<Between>(&RecordedInterference::m_between),
                          MakeEnumChecker(BY_FORMAT, "auto", HOLD, "hold", RESAMPLE, "resample"))
            .AddAttribute("Burst",
                          "For how long such a drawn sample lasts [s]",
                          DoubleValue(0.002),
                          MakeDoubleAccessor(&RecordedInterference::m_burstS),
                          MakeDoubleChecker<double>(1e-4, 100))
            .AddAttribute("Mask",
                          "Leakage of captured frames beside their channel, as for wifi",
                          EnumValue(LIMIT),
                          MakeEnumAccessor<Leakage>(&RecordedInterference::m_leakage),
                          MakeEnumChecker(LIMIT, "limit", CLEAN, "clean"));
    return tid;
}

void
RecordedInterference::Configure()
{
    m_file = std::make_unique<detail::MappedFile>(m_path, "interference.file");
    const auto headers = m_file->View<Header>();
    if (headers.empty() || std::string_view(headers[0].magic, sizeof(Header::magic)) != "TSCHAIR" ||
        headers[0].lengthUs < 1)
    {
        throw ConfigError("interference.file",
                          m_path,
                          " is no recording that tschlab has prepared");
    }
    m_header = headers[0];
    if (m_header.format == 'F')
    {
        m_frames = m_file->View<WifiFrame>(sizeof(Header));
    }
    else
    {
        m_samples = m_file->View<Levels>(sizeof(Header));
    }
    m_tickUs = m_stepS ? std::llround(1e6 * *m_stepS) : 1;
    m_lengthUs = m_header.lengthUs * m_tickUs;
    if (m_frames.empty() && m_samples.empty())
    {
        throw ConfigError("interference.file", m_path, " is empty");
    }
    if (1e6 * m_startS.value_or(0) >= m_lengthUs)
    {
        throw ConfigError("interference.start",
                          "the recording ends after ",
                          m_lengthUs / 1e6,
                          " s");
    }
}

int64_t
RecordedInterference::AssignStreams(int64_t stream)
{
    const int64_t used = Interference::AssignStreams(stream);
    m_offsetUs = m_startS || m_onEnd != REPEAT
                     ? 1e6 * m_startS.value_or(0)
                     : FastRandom(Scramble(m_seed)).GetUniform() * m_lengthUs;
    return used;
}

void
RecordedInterference::Place(const Network& network)
{
    m_hearers.assign(m_nodes.empty() ? 0 : network.GetSize(), false);
    for (uint32_t node : network.FindAll(SplitNames(m_nodes), "interference"))
    {
        m_hearers[node] = true;
    }
}

void
RecordedInterference::CheckDuration(uint64_t slots) const
{
    const double leftS = m_lengthUs / 1e6 - m_startS.value_or(0);
    if (m_onEnd == REFUSE && slots * m_slotUs / 1e6 > leftS)
    {
        throw ConfigError("interference",
                          "the run lasts ",
                          slots * m_slotUs / 1e6,
                          " s, and the recording has ",
                          leftS,
                          " s for it; shorten the run, or set on_end: repeat");
    }
}

void
RecordedInterference::Visit(uint8_t channel,
                            int64_t fromUs,
                            int64_t toUs,
                            const std::function<void(const Stretch&)>& visit) const
{
    const int64_t lastPass = m_onEnd == REPEAT ? (toUs - 1 + m_offsetUs) / m_lengthUs : 0;
    for (int64_t pass = (fromUs + m_offsetUs) / m_lengthUs; pass <= lastPass; ++pass)
    {
        const int64_t shiftUs = pass * m_lengthUs - m_offsetUs;
        auto shift = [&](const Stretch& own) {
            visit({own.startUs + shiftUs, own.endUs + shiftUs, own.watts, own.spectrum});
        };
        const int64_t startUs = std::max<int64_t>(fromUs - shiftUs, 0);
        const int64_t endUs = std::min(toUs - shiftUs, m_lengthUs);
        m_samples.empty() ? VisitFrames(startUs, endUs, std::cref(shift))
                          : VisitLevels(channel, pass, startUs, endUs, std::cref(shift));
    }
}

void
RecordedInterference::VisitFrames(int64_t fromUs,
                                  int64_t toUs,
                                  const std::function<void(const Stretch&)>& visit) const
{
    for (auto frame = std::ranges::lower_bound(m_frames,
                                               fromUs - m_header.longestUs,
                                               {},
                                               &WifiFrame::startUs);
         frame != m_frames.end() && frame->startUs < toUs;
         ++frame)
    {
        if (frame->startUs + frame->airUs <= fromUs ||
            (frame->centerMhz == 0 && m_channels.empty()))
        {
            continue;
        }
        const uint16_t centerMhz =
            frame->centerMhz ? frame->centerMhz : WifiLink::GetWifiCenterMhz(m_channels[0]);
        Ptr<SpectrumValue>& spectrum = m_spectra[{centerMhz, frame->widthMhz}];
        if (!spectrum)
        {
            spectrum = detail::SpreadPower(30, centerMhz, [&](double offsetMhz) {
                return detail::GetWifiMask(frame->widthMhz, offsetMhz, m_leakage == CLEAN);
            });
        }
        const double dbm =
            frame->dbm == UNKNOWN_DBM ? m_powerDbm.value_or(m_header.usualDbm) : frame->dbm;
        visit({frame->startUs,
               frame->startUs + frame->airUs,
               DbmToWatts(dbm + m_gainDb),
               PeekPointer(spectrum)});
    }
}

size_t
RecordedInterference::FindSample(int64_t timeUs) const
{
    const auto later = std::ranges::upper_bound(m_samples, timeUs / m_tickUs, {}, &Levels::startUs);
    return std::max<ptrdiff_t>(later - m_samples.begin(), 1) - 1;
}

double
RecordedInterference::GetWatts(const Levels& levels, uint8_t channel) const
{
    const bool isNoise = m_header.format == 'N';
    const int8_t dbm = levels.dbm[isNoise ? 0 : channel - FIRST_CHANNEL];
    const bool isSilent = dbm == UNKNOWN_DBM || dbm <= m_floorDbm.value_or(m_header.floorDbm) ||
                          (isNoise && std::ranges::count(m_channels, channel) == 0);
    return isSilent ? 0 : DbmToWatts(dbm + m_gainDb);
}

void
RecordedInterference::VisitLevels(uint8_t channel,
                                  int64_t pass,
                                  int64_t fromUs,
                                  int64_t toUs,
                                  const std::function<void(const Stretch&)>& visit) const
{
    const bool resamples =
        m_between == RESAMPLE || (m_between == BY_FORMAT && m_header.format == 'S');
    const int64_t burstUs = std::llround(1e6 * m_burstS);
    const size_t pool = std::min<size_t>(16, m_samples.size());
    for (int64_t startUs = fromUs; startUs < toUs;)
    {
        size_t sample = FindSample(resamples ? startUs / burstUs * burstUs : startUs);
        int64_t endUs =
            sample + 1 < m_samples.size() ? m_samples[sample + 1].startUs * m_tickUs : m_lengthUs;
        if (resamples)
        {
            // Pools do not overlap, so that every sample has the same weight.
            const size_t first = sample / pool * pool;
            sample = first + UniformAt(Scramble(m_seed + pass), startUs / burstUs) *
                                 std::min(pool, m_samples.size() - first);
            endUs = (startUs / burstUs + 1) * burstUs;
        }
        endUs = std::clamp(endUs, startUs + 1, toUs);
        if (const double watts = GetWatts(m_samples[sample], channel); watts > 0)
        {
            visit({startUs, endUs, watts, nullptr});
        }
        startUs = endUs;
    }
}

double
RecordedInterference::GetBusyShare(uint8_t channel, int64_t fromUs, int64_t toUs) const
{
    constexpr int SAMPLES = 32;
    constexpr double BUSY_W = 3.2e-12;
    const int band = GetCenterMhz(channel) - 2400;
    int busy = 0;
    for (int sample = 0; sample < SAMPLES; ++sample)
    {
        const int64_t timeUs =
            fromUs + (toUs - fromUs) * (sample + UniformAt(fromUs, sample)) / SAMPLES;
        double watts = 0;
        Visit(channel, timeUs, timeUs + 1, [&](const Stretch& each) {
            watts += each.watts * (each.spectrum ? 2e6 * (*each.spectrum)[band] : 1);
        });
        busy += watts > BUSY_W;
    }
    return 1.0 * busy / SAMPLES;
}

} // namespace ns3::tsch
