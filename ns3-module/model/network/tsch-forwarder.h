// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FORWARDER_H
#define TSCH_FORWARDER_H

#include "ns3/tsch-routing.h"

#include <set>

namespace ns3::tsch
{

/// Takes one node's packets from hop to hop, and reports what becomes of them on its MAC's traces.
class Forwarder : public Object, public MacUser
{
  public:
    /// Where a node's own packets go.
    struct Target
    {
        uint16_t destination{ANY_GATEWAY};      ///< short address
        Datagram::Trip trip{Datagram::ONE_WAY}; ///< whether they ask for an answer
    };

    /// @param mac the node's, which owns this object
    explicit Forwarder(Mac* mac);

    /// Connects a MAC to a medium as the node with this index, under a new Forwarder.
    static void Attach(Mac& mac, Ptr<Medium> medium, uint32_t address, Ptr<NetDevice> device);

    /// @return the Forwarder that Attach() has put above a MAC
    static Forwarder& Of(const Mac& mac);

    /// @param routing finds the next hops; without one, packets go to the parent
    void SetRouting(Routing* routing);

    /// Starts a new packet. @return false if it was dropped at once, or not made
    bool Send(Ptr<const Packet> payload,
              Target target,
              std::optional<Datagram::Envelope> envelope = {});

    /// Starts a packet that every node of the tree gets once. @return false if it found no way on
    bool Flood(Ptr<const Packet> payload, Datagram::Envelope envelope);

    /// Routes a protocol's message to a node, however far away. @return false if it was dropped at
    /// once
    bool SendMessage(Content content, Ptr<const FrameBody> body, uint16_t destination);

    /// Makes such a packet whenever a cell finds the queue to its next hop empty.
    void Saturate(Ptr<const Packet> payload, Target target);

    /// Makes no packet from this time on.
    void StopAt(int64_t timeNs);

    /// Routes the packets that wait for a neighbour anew, as that has ceased to be the parent.
    void Reroute(uint16_t former);

    /// Drops the packets that wait for a neighbour.
    void DropWaiting(uint16_t neighbor);

    /// Finds the saturated queues anew, as routes have changed.
    void UpdateSaturation();

    void Receive(Datagram& datagram, uint16_t from) override;
    void Finish(const Datagram& datagram,
                uint16_t neighbor,
                uint32_t attempts,
                bool acked) override;
    void Refill(uint16_t neighbor) override;

    uint16_t parent{NO_ADDRESS}; ///< next hop up; only the Mote changes it
    std::set<uint16_t> children; ///< next hops down, as far as known; only the Mote changes them

  private:
    /// A flow that always has a packet.
    struct Saturation
    {
        Ptr<const Packet> payload; ///< of each packet
        Target target;             ///< of each packet
        uint16_t nextHop;          ///< as routes now stand
    };

    bool Forward(Datagram& datagram, uint16_t from);
    bool Enqueue(Datagram& datagram, uint16_t nextHop);
    uint16_t FindNextHop(Datagram& datagram, uint16_t from) const;

    /// Passes a packet for all nodes to each relative but the one that it came from.
    bool Spread(const Datagram& datagram, uint16_t from);
    void Drop(const Datagram& datagram, DropCause cause);

    Mac* m_mac;                            ///< the node's
    Routing* m_routing{nullptr};           ///< null while the node has not joined
    int64_t m_stopNs{INT64_MAX};           ///< no packet is made from then on
    std::vector<Saturation> m_saturations; ///< the next to be served comes first
};

} // namespace ns3::tsch

#endif // TSCH_FORWARDER_H
