// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_MEDIUM_H
#define TSCH_MEDIUM_H

#include "ns3/channel.h"
#include "ns3/net-device.h"
#include "ns3/nstime.h"
#include "ns3/traced-callback.h"
#include "ns3/tsch-frame.h"
#include "ns3/tsch-interference.h"
#include "ns3/tsch-network.h"
#include "ns3/tsch-released-names.h"
#include "ns3/tsch-timing.h"

#include <unordered_map>

namespace ns3::tsch
{

class LinkBudget;

/// What a radio tells its MAC within a slot.
class RadioUser : public compat::ReleasedRadioUser
{
  public:
    /// @return the ACK to send, valid until the slot ends, or null
    virtual const Frame* ReceiveData(const Frame& data) = 0;
    virtual void ReceiveAck(const Frame& ack) = 0;

    /// Gives the result of one energy measurement.
    virtual void ReceiveEnergy(uint8_t channel, bool busy) = 0;

    /// Tells that a frame was not sent, as the channel was busy.
    virtual void NoteBusyChannel()
    {
    }

    /// Gives the energy that a listen found, in which no frame came.
    virtual void ReceiveListenEnergy(bool /* busy */)
    {
    }

    /// @return how long the radio has listened in slots of which the medium was not told
    virtual int64_t GetUnseenOnUs() const
    {
        return 0;
    }
};

/**
 * The radios of a network and the air between them. Between StartSlot() and FinishSlot(), a slot
 * apart, each MAC may ask for one exchange, which the medium carries out on the slot template.
 */
class Medium : public Channel
{
  public:
    /// Signature of the Transmit trace source.
    typedef void (*TransmitTracedCallback)(const Frame& frame, uint8_t channel, int64_t startUs);

    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Adds a source of interference. Throws a ConfigError if it means nothing on this medium.
    virtual void AddInterference(Ptr<Interference> interference) = 0;

    /// Fixes the stream of what lasts for a whole run, such as shadowing, before Configure().
    virtual void AssignLayoutStream(int64_t stream);

    /**
     * Prepares for a network, without touching the simulator. Throws a ConfigError.
     * @return for each node, the nodes that its signal can disturb
     */
    virtual const Adjacency& Configure(const Network& network) = 0;

    /// Learns of another tree over links that Configure() has found.
    virtual void ChangeTree(const std::vector<uint32_t>& parents);

    /// Throws a ConfigError if the medium is not defined for so many slots.
    virtual void CheckDuration(uint64_t slots) const;

    /// @return what may surprise a user about the configured network
    virtual std::vector<std::string> GetWarnings(const Network& network) const;

    /// Gives a node its radio. Nodes attach in the order of their indices.
    virtual void Attach(uint32_t node, Ptr<NetDevice> device, RadioUser* user);

    /// Starts the interferers, once all nodes are attached.
    virtual void Start() = 0;

    /// Fixes the random streams, once all nodes are attached. @return how many were used
    virtual int64_t AssignStreams(int64_t stream) = 0;

    virtual void StartSlot(uint64_t asn) = 0;

    /// Sends a frame, which must live until the slot ends, and waits for the ACK of a unicast.
    virtual void Transmit(uint32_t node, uint8_t channel, const Frame& data) = 0;

    /// The same after a clear-channel assessment, where ResolvesAnyMix().
    virtual void TransmitIfClear(uint32_t node, uint8_t channel, const Frame& data);

    /// Waits for a data frame, and sends its ACK.
    virtual void Listen(uint32_t node, uint8_t channel) = 0;

    /// Has the Listen() just made also tell its channel's energy if no frame comes, at no cost.
    virtual void SampleListen(uint32_t /* node */)
    {
    }

    /// Measures the energy on at most MAX_SENSED_CHANNELS channels at the slot's end.
    virtual void Sense(uint32_t node, ChannelSet channels) = 0;
    virtual void FinishSlot() = 0;

    /// @return whether GetOdds() may be called
    virtual bool KnowsOdds() const;

    /// @return each channel's true chance of delivering a link's data frame in the current slot
    virtual const PerChannel<double>& GetOdds(uint32_t sender);

    /// @return the same for a frame to any neighbour
    virtual const PerChannel<double>& GetLinkOdds(uint32_t sender, uint32_t receiver);

    /// @return for each node, those that may receive its frames; null unless ResolvesAnyMix()
    virtual const Adjacency* GetAudience() const;

    /// @return whether it takes broadcasts, contending senders and any slot template
    bool ResolvesAnyMix() const;

    /// @return whether Listen() must be called even where no frame is sent to the node
    virtual bool NeedsEveryListen() const;

    /// Sets the times within a slot, before Configure().
    void SetTemplate(const SlotTemplate& times);
    const SlotTemplate& GetTemplate() const;

    /// Sets the chance that a frame which would arrive between two nodes does so, either way.
    virtual void SetLinkPdr(uint32_t a, uint32_t b, double pdr);

    /// Sets that chance for one direction, after SetLinkPdr() has for both.
    void SetOneWayPdr(uint32_t sender, uint32_t receiver, double pdr);

    /// @return whether those two have left nothing of a link, in either direction
    bool IsCut(uint32_t a, uint32_t b) const
    {
        return GetLinkPdr(a, b, 1) == 0 || GetLinkPdr(b, a, 1) == 0;
    }

    /// Follows these nodes' mobility models from now on. Throws a ConfigError if it cannot.
    virtual void SetMoving(const std::vector<uint32_t>& nodes);

    /// @return the distance at which a link delivers this share, where nothing else decides that
    virtual std::optional<double> FindDistance(double pdr) const;

    /// @return the channels on which any frame could ever arrive
    virtual ChannelSet GetUsableChannels() const;

    /// @return whether Sense() could tell one channel from another
    virtual bool ShowsEnergy() const;

    /// @return the radios' power, chip and paths; null where signals have no strength
    const LinkBudget* GetLinkBudget() const;

    /// @return how long a node's radio has been on
    virtual Time GetRadioOnTime(uint32_t node) const = 0;

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t node) const override;

  protected:
    void DoDispose() override;

    /// @return the chance that has been set for frames from a to b, or else a default
    double GetLinkPdr(uint32_t a, uint32_t b, double otherwise) const
    {
        if (m_linkPdrs.empty())
        {
            return otherwise;
        }
        const auto found = m_linkPdrs.find(a << 16 | b);
        return found == m_linkPdrs.end() ? otherwise : found->second;
    }

    SlotTemplate m_times;                                           ///< within a slot
    TracedCallback<const Frame&, uint8_t, int64_t> m_transmitTrace; ///< a frame goes on the air

  private:
    std::vector<Ptr<NetDevice>> m_devices;           ///< by node index
    std::unordered_map<uint32_t, double> m_linkPdrs; ///< by sender and receiver
};

} // namespace ns3::tsch

#endif // TSCH_MEDIUM_H
