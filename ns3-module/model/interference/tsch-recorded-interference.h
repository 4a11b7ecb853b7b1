// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_RECORDED_INTERFERENCE_H
#define TSCH_RECORDED_INTERFERENCE_H

#include "ns3/spectrum-value.h"
#include "ns3/tsch-interference.h"
#include "ns3/tsch-mapped-file.h"
#include "ns3/tsch-network.h"
#include "ns3/tsch-numbers.h"

#include <functional>
#include <map>
#include <memory>

namespace ns3::tsch
{

/// Replays recorded air: Wi-Fi frames, or levels by time and channel. Radios ask it what they meet.
class RecordedInterference : public Interference
{
  public:
    /// What follows the recording's end.
    enum OnEnd
    {
        REPEAT,
        REFUSE,
        SILENCE
    };

    /// What is on the air between two samples of levels.
    enum Between
    {
        BY_FORMAT,
        HOLD,
        RESAMPLE
    };

    /// How much Wi-Fi leaks beside its channel.
    enum Leakage
    {
        LIMIT,
        CLEAN
    };

    /// A signal of one power, in simulation time.
    struct Stretch
    {
        int64_t startUs; ///< its first moment
        int64_t endUs;   ///< the first moment without it
        double watts;    ///< in all, or without a spectrum within the channel asked for
        const SpectrumValue* spectrum; ///< of one watt; may be null
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    void Configure() override;
    int64_t AssignStreams(int64_t stream) override;

    /// Finds the nodes that hear it. Throws a ConfigError.
    void Place(const Network& network);

    /// Throws a ConfigError if it ends before a run of so many slots does, and must not.
    void CheckDuration(uint64_t slots) const;

    bool IsHeardBy(uint32_t node) const
    {
        return m_hearers.empty() || m_hearers[node];
    }

    /// Calls a function with all that may reach a channel between two times.
    void Visit(uint8_t channel,
               int64_t fromUs,
               int64_t toUs,
               const std::function<void(const Stretch&)>& visit) const;

    /// @return an estimate of the share of that time with more than -85 dBm on the channel
    double GetBusyShare(uint8_t channel, int64_t fromUs, int64_t toUs) const;

  private:
    /// The start of the file, as inputs/air/recording.py writes it.
    struct Header
    {
        char magic[7]; ///< tells the format
        char format;   ///< F for frames, S for a sweep, T for a table and N for one channel's noise
        int64_t lengthUs;  ///< of the whole recording
        int32_t longestUs; ///< of its frames
        int16_t floorDbm;  ///< up to which a level is the recorder's own noise
        int16_t usualDbm;  ///< of a frame that lacks its power
    };

    /// One frame of the file.
    struct WifiFrame
    {
        int64_t startUs;    ///< into the recording
        int32_t airUs;      ///< with the preamble
        uint16_t centerMhz; ///< or 0 if it is not known
        int8_t dbm;         ///< or UNKNOWN_DBM
        uint8_t widthMhz;   ///< 22 for 802.11b, 20 or 40
    };

    /// One sample of the file.
    struct Levels
    {
        int64_t startUs;                       ///< into the recording
        std::array<int8_t, CHANNEL_COUNT> dbm; ///< or UNKNOWN_DBM
    };

    static constexpr int8_t UNKNOWN_DBM = -128; ///< not recorded

    /// As Visit(), in the time of one pass through the recording.
    void VisitFrames(int64_t fromUs,
                     int64_t toUs,
                     const std::function<void(const Stretch&)>& visit) const;

    /// As Visit(), in the time of a pass. Each pass draws its own samples.
    void VisitLevels(uint8_t channel,
                     int64_t pass,
                     int64_t fromUs,
                     int64_t toUs,
                     const std::function<void(const Stretch&)>& visit) const;

    /// @return the sample that holds at a time of the recording
    size_t FindSample(int64_t timeUs) const;

    /// @return the watts of a sample on a channel
    double GetWatts(const Levels& levels, uint8_t channel) const;

    std::string m_path;               ///< of the file
    std::string m_nodes;              ///< names with commas between them; empty for all
    double m_gainDb;                  ///< added to every power
    OnEnd m_onEnd;                    ///< what follows the recording
    std::optional<double> m_startS;   ///< into the recording, where it is not drawn
    NumberList m_channels;            ///< for a file that lacks them
    std::optional<double> m_stepS;    ///< for a file that lacks times
    std::optional<double> m_powerDbm; ///< of frames that lack one
    std::optional<double> m_floorDbm; ///< in place of the file's
    Between m_between;                ///< two samples
    double m_burstS;                  ///< for which a drawn sample lasts
    Leakage m_leakage;                ///< of Wi-Fi beside its channel

    std::unique_ptr<detail::MappedFile> m_file; ///< once configured
    Header m_header{};                          ///< of that file
    std::span<const WifiFrame> m_frames;        ///< by their starts
    std::span<const Levels> m_samples;          ///< by their starts
    int64_t m_tickUs{1};                        ///< the unit of the file's times
    int64_t m_lengthUs{1};                      ///< of the recording
    int64_t m_offsetUs{0};                      ///< into the recording, at time 0
    std::vector<bool> m_hearers;                ///< by node; empty for all
    mutable std::map<std::pair<uint16_t, uint8_t>, Ptr<SpectrumValue>>
        m_spectra; ///< by centre and width
};

} // namespace ns3::tsch

#endif // TSCH_RECORDED_INTERFERENCE_H
