// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_CHANNEL_SELECTOR_H
#define TSCH_CHANNEL_SELECTOR_H

#include "ns3/object.h"
#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-slotframe.h"

namespace ns3::tsch
{

class Medium;

/// Where a selector works.
struct LinkContext
{
    uint32_t sender;      ///< node index
    Ptr<Object> receiver; ///< the receiving node, to which a selector may aggregate shared state
    uint32_t siblings;    ///< the receiver's other links from children
    Medium* medium;       ///< outlives the selector; a deployable selector does not look at it
    uint32_t receiverIndex{UINT32_MAX}; ///< node index; if it is not given, the sender's parent
};

/// A selector's mean arithmetic with its in-band protocol, in instructions of a Cortex-M3.
struct Effort
{
    uint32_t frame{0};  ///< for a frame or a probe that arrives, with the losses that it reports
    uint32_t cell{0};   ///< for each of the link's cells, if the selector senses energy
    uint32_t sample{0}; ///< for each measurement
};

/// A link's channel policy. There is one for each link, at its receiver.
class ChannelSelector : public Object
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// @return Choose()'s channel, which is checked to be allowed
    uint8_t Select(const Opportunity& cell);

    /**
     * @return one of cell.allowed. It must not count the choice as played: in-band feedback asks
     * many times, with shrinking sets, to rank the channels for cells to come.
     */
    virtual uint8_t Choose(const Opportunity& cell) = 0;

    /// Learns whether the data frame of a slot arrived. In-band, losses come late, and lost ACKs
    /// count too.
    virtual void Observe(uint64_t asn, uint8_t channel, bool success);

    /// @return false if the choice depends on the cell alone, so that it needs no feedback
    virtual bool IsAdaptive() const;

    /// Throws a ConfigError if the selector has no meaning on a medium.
    virtual void Check(const Medium& medium) const;

    /// Called once, before the first choice.
    virtual void Bind(const LinkContext& link);

    /// @return whether GetChannelsToSense() is to be asked in each of the link's cells
    virtual bool SensesEnergy() const;

    /// @return at most MAX_SENSED_CHANNELS channels to measure in this cell
    virtual ChannelSet GetChannelsToSense();
    virtual void ObserveEnergy(uint8_t channel, bool busy);

    /// Tells a selector that senses of a cell's start.
    /// @return whether that listen is to be sampled too
    virtual bool SamplesListen(const Opportunity& cell, uint8_t channel);

    /// Tells a selector that senses of a frame that was no probe.
    virtual void NoteTraffic();

    /// @return what in-band feedback is to know beside its choices
    virtual SelectorNews GetNews();

    /**
     * Tells that the MAC allows so many probes for each data frame. Called after Bind().
     * @return whether it times them itself, by GetNews(); otherwise they are evenly spaced
     */
    virtual bool LimitProbes(double most);

    /// Tells what a probe costs its sender, over the cost of the data frame that has just come.
    virtual void NoteProbeCost(double share);

    /// @return what its node is charged for; by default nothing
    virtual Effort GetEffort() const;

    /// Clears what it shares with other links, as its node has lost power. It is not used again.
    virtual void Forget();

    /// Fixes the random stream. @return how many were used
    int64_t AssignStreams(int64_t stream);

    /// @return random bits from the link's stream, to seed another language's generator
    uint64_t DrawBits();

  protected:
    FastRandom m_random; ///< seeded from the link's ns-3 stream
};

} // namespace ns3::tsch

#endif // TSCH_CHANNEL_SELECTOR_H
