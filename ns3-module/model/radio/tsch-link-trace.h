// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_LINK_TRACE_H
#define TSCH_LINK_TRACE_H

#include "ns3/ptr.h"
#include "ns3/simple-ref-count.h"
#include "ns3/tsch-channel-set.h"

#include <map>
#include <span>
#include <string>
#include <vector>

namespace ns3::tsch
{

/**
 * Measured delivery ratios by link, channel and time.
 *
 * The file is little-endian: the text line "tsch-link-trace 2 NODES SLOTS SERIES SAMPLES", a line
 * for each node's name, the Series records, and the Sample records of one series after the other.
 * In version 1 a series has one channel, given by its number.
 */
class LinkTrace : public SimpleRefCount<LinkTrace>
{
  public:
    /// A delivery ratio that holds until the next; the first holds from the start.
    struct Sample
    {
        uint32_t slot; ///< since the trace's start
        float pdr;     ///< 0 to 1
    };

    /// A directed link's samples, ordered by time. A channel without any delivers nothing.
    using Link = PerChannel<std::span<const Sample>>;

    /// @return the trace in a file, which is read only once in a row. Throws a ConfigError.
    static Ptr<const LinkTrace> Load(const std::string& path);

    const std::vector<std::string>& GetNames() const;
    uint32_t GetSlots() const;

    /// @return after how many slots the trace repeats: its length, and one mean step between its
    /// times more if it ends on a sample, which would otherwise never be played
    uint64_t FindPeriod() const;

    /// @return the channels that were measured on any link
    ChannelSet GetChannels() const;

    /// @return the link between two places in GetNames()
    const Link& GetLink(uint32_t from, uint32_t to) const;

    /// @return the link's delivery ratio, averaged over the trace's time and channels. Every sample
    /// has some weight, so it is 0 only if all of them are.
    double GetMeanPdr(uint32_t from, uint32_t to) const;

  private:
    /// The file's record of the channels of one link that have the same samples.
    struct Series
    {
        uint32_t from;     ///< place among the names
        uint32_t to;       ///< place among the names
        uint32_t channels; ///< bit 0 stands for channel 11
        uint32_t samples;  ///< how many
    };

    void Read(const std::string& path);
    double Average(std::span<const Sample> samples) const;

    std::vector<std::string> m_names;                                ///< of the nodes
    uint32_t m_slots{0};                                             ///< the trace's length
    ChannelSet m_channels;                                           ///< those measured on any link
    std::vector<Sample> m_samples;                                   ///< of all series
    std::map<std::pair<uint32_t, uint32_t>, Link> m_links;           ///< by sender and receiver
    mutable std::map<std::pair<uint32_t, uint32_t>, double> m_means; ///< those asked for so far
};

} // namespace ns3::tsch

#endif // TSCH_LINK_TRACE_H
