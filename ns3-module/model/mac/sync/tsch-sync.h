// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SYNC_H
#define TSCH_SYNC_H

#include "ns3/object.h"
#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-frame.h"
#include "ns3/tsch-hopping-sequence.h"
#include "ns3/tsch-timing.h"

namespace ns3::tsch
{

class Mac;

/// What a node's time keeping tells the layers above.
class SyncUser
{
  public:
    virtual ~SyncUser() = default;

    /// The node has the network's time.
    virtual void NoteJoined() = 0;

    /// The node has lost it, and its MAC has been emptied.
    virtual void NoteLeaving() = 0;

    virtual void NoteTimeSource(uint16_t neighbor) = 0;

    /// A neighbour's beacon shows that it is a gateway.
    virtual void NoteGateway(uint16_t /* neighbor */)
    {
    }

    /// @return the least mean time between the beacons of the node and all its neighbours together
    virtual double GetBeaconSpacingS() const
    {
        return 0;
    }
};

/// How one node gets and keeps the network's time.
class Sync : public Object
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    /// @return whether it needs cells in which all neighbours can send and listen
    virtual bool SendsFrames() const = 0;

    /// Throws a ConfigError if its options do not fit each other.
    virtual void Check() const;

    /// @return what may surprise a user, where the furthest node is so many hops away
    virtual std::vector<std::string> GetWarnings(uint32_t depth, const SlotTemplate& times) const;

    /// @param mac the node's
    /// @param user told of joining and leaving
    /// @param seed of the node's clock and timers
    /// @param isRouted whether a routing protocol chooses parents as the network runs
    void Bind(Mac* mac, SyncUser* user, uint64_t seed, bool isRouted);

    /// Names a running gateway, or none, whose time this one takes at its next Start().
    void SetWiredPeer(const Sync* peer);

    /// Gives the node power. @param parent and @param depth its place in the topology's tree
    virtual void Start(bool isFirstBoot, uint16_t parent, uint32_t depth) = 0;

    /// Tells a node that has started with the network's time how fast that time runs.
    virtual void AssumeLongJoined(double networkRatePpm);

    /// @return the neighbour whose clock the node follows, or NO_ADDRESS
    virtual uint16_t GetTimeSource() const;

    /// @return about the node's hops from the gateway, as its beacons state them
    virtual uint32_t GetJoinMetric() const;

    /// Throws a ConfigError if a node could not scan a network that hops so.
    virtual void CheckHopping(const HoppingSequence& hopping) const;

    /// @return how fast the node's clock gains on the simulator's
    virtual double GetClockRatePpm() const;

    /// @return whether the node has ever refused a beacon for its join metric
    virtual bool HasRefusedJoinMetric() const;

    /// @return what may surprise a user, where a routing protocol gives a node this join metric
    virtual std::vector<std::string> WarnOfJoinMetric(uint32_t metric) const;

    /**
     * @param spacingS least mean time between the beacons of a node and its neighbours together
     * @param neighbors the most that a node has
     * @return what may surprise a user, where the schedule rations beacons so
     */
    virtual std::vector<std::string> WarnOfRation(double spacingS,
                                                  uint32_t neighbors,
                                                  const SlotTemplate& times) const;

    /// Takes the power away.
    virtual void Stop();

    /// Takes time from the routing protocol's parent, which may be NO_ADDRESS.
    virtual void FollowParent(uint16_t parent) = 0;

    /// Tells how far the routing protocol puts the node from the root, and how often it says so.
    virtual void Advertise(uint32_t joinMetric, double intervalS);

    // The MAC calls the rest only where SendsFrames().

    /// @return how far the node's clock is ahead of the simulator's
    virtual double GetClockUs() const;

    /// @return where a node that scans listens in a slot
    virtual uint8_t GetScanChannel(uint64_t asn) const;

    /// @return the IEs of a beacon that is sent in a slot
    virtual Ptr<const FrameBody> MakeBeacon(uint64_t asn);

    /// A frame has come from a neighbour whose clock was so far ahead of the simulator's.
    virtual void NoteFrame(const Datagram& datagram, uint16_t from, double clockUs);

    /// An ACK has come from a neighbour.
    virtual void NoteAck(uint16_t from, int16_t correctionUs);

    /// A frame has left a neighbour's queue.
    virtual void NoteDeparture(const Datagram& datagram, bool acked);

  protected:
    Mac* m_mac{nullptr};              ///< the node's
    SyncUser* m_user{nullptr};        ///< the layers above
    FastRandom m_random;              ///< the node's clock and timers
    bool m_isRouted{false};           ///< whether a routing protocol chooses parents
    const Sync* m_wiredPeer{nullptr}; ///< another gateway's, of the same class; may be null
};

} // namespace ns3::tsch

#endif // TSCH_SYNC_H
