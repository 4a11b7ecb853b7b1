// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FORWARDER_H
#define TSCH_FORWARDER_H

#include "ns3/tsch-fragmenter.h"
#include "ns3/tsch-routing.h"

#include <set>

namespace ns3::tsch
{

namespace detail
{
class JoinAgent;
}

/// Takes one node's packets from hop to hop, and reports what becomes of them on its MAC's traces.
class Forwarder : public Object, public MacUser
{
  public:
    /// Where a node's own packets go.
    struct Target
    {
        uint16_t destination{ANY_GATEWAY};      ///< short address
        Datagram::Trip trip{Datagram::ONE_WAY}; ///< whether they ask for an answer
        uint16_t flow{NO_FLOW};                 ///< the place of their Traffic, for statistics
        bool startsAtNearEnd{false};            ///< whether they start at their flow's near end
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    /// @param mac the node's, which owns this object
    explicit Forwarder(Mac* mac);

    /// Connects a MAC to a medium as the node with this index, under a new Forwarder.
    static void Attach(Mac& mac, Ptr<Medium> medium, uint32_t address, Ptr<NetDevice> device);

    /// @return the Forwarder that Attach() has put above a MAC
    static Forwarder& Of(const Mac& mac);

    /// @param routing finds the next hops; without one, packets go to the parent
    void SetRouting(Routing* routing);

    /// Has it split what is too long for a frame. The MAC's format must have the same codec.
    void EnableFragments(std::shared_ptr<const detail::LowpanCodec> codec);

    /// @param agent is given the messages of joining
    void SetJoinAgent(detail::JoinAgent* agent);

    /// Loses the packets of which it has some fragments, as the node has left or failed.
    void DropFragments();

    /// Tells a gateway of the others. It passes them packets over a wire that takes no time.
    void Wire(std::vector<Forwarder*> gateways);

    /// @return the other gateways, if this is one
    const std::vector<Forwarder*>& GetWired() const;

    /// @return whether a new packet would find a next hop, here or at another gateway
    bool KnowsWay(Ptr<const Packet> payload, Target target) const;

    /// Starts a new packet. @return false if it was dropped at once, or not made
    bool Send(Ptr<const Packet> payload,
              Target target,
              std::optional<Datagram::Envelope> envelope = {});

    /// Starts a packet that every node of the tree gets once. @return false if it found no way on
    bool Flood(Ptr<const Packet> payload, Datagram::Envelope envelope);

    /// Routes a protocol's message to a node, however far away.
    /// @return false if it was dropped at once
    bool SendMessage(Content content, Ptr<const FrameBody> body, uint16_t destination);

    /// Makes such a packet whenever a cell finds the queue to its next hop empty.
    void Saturate(Ptr<const Packet> payload, Target target);

    /// Ends what Saturate() began with this payload.
    void EndSaturation(Ptr<const Packet> payload);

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
    friend class detail::Fragmenter;

    /// A flow that always has a packet.
    struct Saturation
    {
        Ptr<const Packet> payload; ///< of each packet
        Target target;             ///< of each packet
        uint16_t nextHop;          ///< as routes now stand
    };

    /// @return whether a datagram ends at this node
    bool IsDestination(const Datagram& datagram) const;
    bool Forward(Datagram& datagram, uint16_t from);

    /// Has another gateway take a packet for which this one has no way.
    /// @return false if it is dropped
    bool PassOverWire(Datagram& datagram);
    bool Enqueue(Datagram& datagram, uint16_t nextHop);
    uint16_t FindNextHop(Datagram& datagram, uint16_t from) const;

    /// Passes a packet for all nodes to each relative but the one that it came from.
    bool Spread(const Datagram& datagram, uint16_t from);

    /// Passes a packet for all nodes to the other gateways. @return whether there is any
    bool SpreadOverWire(const Datagram& datagram);
    void Drop(const Datagram& datagram, DropCause cause);

    Mac* m_mac;                                       ///< the node's
    Routing* m_routing{nullptr};                      ///< null while the node has not joined
    bool m_isRoutingActive{false};                    ///< whether the routing must see every frame
    bool m_isLeaf{false};                             ///< whether it refuses to relay
    std::unique_ptr<detail::Fragmenter> m_fragmenter; ///< null where every packet fits a frame
    detail::JoinAgent* m_joinAgent{nullptr};          ///< null unless nodes must ask to join
    int64_t m_stopNs{INT64_MAX};                      ///< no packet is made from then on
    std::vector<Saturation> m_saturations;            ///< the next to be served comes first
    std::vector<Forwarder*> m_wired;                  ///< at a gateway, the others
};

} // namespace ns3::tsch

#endif // TSCH_FORWARDER_H
