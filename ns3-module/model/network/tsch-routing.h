// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_ROUTING_H
#define TSCH_ROUTING_H

#include "ns3/tsch-mac.h"
#include "ns3/tsch-network.h"

namespace ns3::tsch
{

class Mote;

/// The topology's tree, in the form that static routes need.
struct RoutingTree
{
    explicit RoutingTree(const Network& network);

    /// @return the child of a node below which another lies, or NO_ADDRESS
    uint16_t FindChildTowards(uint32_t node, uint32_t target) const;

    std::vector<uint32_t> parents; ///< by node
    Adjacency children;            ///< by node, rising in first
    std::vector<uint32_t> depths;  ///< by node
    std::vector<uint32_t> first;   ///< by node: its place in a walk of the tree, depth first
    std::vector<uint32_t> sizes;   ///< by node: of its subtree
};

/**
 * Finds one node's next hops. Each node gets an object of its own whenever it joins. One more
 * object, never bound, answers for the whole network.
 */
class Routing : public Object
{
  public:
    /// What a node's routing works with.
    struct Context
    {
        Mote* mote;                              ///< told of the parent and children
        std::shared_ptr<const RoutingTree> tree; ///< which only static routes may read
        uint64_t seed;                           ///< of the node's draws
    };

    /// What keeps a node from having a parent.
    enum class Obstacle
    {
        NO_OFFER,  ///< no neighbour has offered a way
        BAD_LINKS, ///< the links to those that have are beyond the protocol's limit
        NO_ANSWER  ///< the parent did not confirm the route down
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    /// @name For the whole network
    /// @{
    /// @return whether it follows the topology's tree, and sends no frames
    virtual bool IsStatic() const = 0;

    /// @return whether it sends packets for the gateway to the parent as they are, and ignores
    /// NoteResult(). It is then not asked about them.
    virtual bool IsPassive() const;

    /// @return whether a node learns which neighbours are its children
    virtual bool KnowsChildren() const;

    /// @return whether it finds ways from the gateway to nodes
    virtual bool HasRoutesDown() const;

    /// @return whether this node has turned a route away, as a table was full
    virtual bool HasRefusedRoute() const
    {
        return false;
    }

    /// @return whether a node's time source is its parent, so that it needs beacons
    virtual bool NeedsBeacons() const;

    /// @return what may surprise a user, in a network of so many nodes beside the gateways
    virtual std::vector<std::string> GetWarnings(uint32_t nodes) const;

    /// @return the bytes that it adds to a packet, on a way down of so many hops or else 0
    virtual uint32_t GetHeaderBytes(uint32_t hopsDown) const;

    /// @return what a link with this ETX adds to the join metric of beacons
    virtual double GetJoinMetricStep(double etx) const;
    /// @}

    void Bind(const Context& context);

    /// The node has joined.
    virtual void Start() = 0;

    /// Fills in a datagram's routing header. @return its next hop, or NO_ADDRESS to drop it
    virtual uint16_t Route(Datagram& datagram, uint16_t from) = 0;

    /// One of the protocol's messages has reached this node.
    virtual void Receive(const Datagram& datagram, uint16_t from);

    /// The node takes its time from another neighbour, or from NO_ADDRESS.
    virtual void NoteTimeSource(uint16_t neighbor);

    /// A unicast frame has left a neighbour's queue after so many attempts.
    virtual void NoteResult(const Datagram& datagram,
                            uint16_t neighbor,
                            uint32_t attempts,
                            bool acked);

    /// @return for statistics, why the node has no parent
    virtual Obstacle GetObstacle() const;

  protected:
    /// @return whether the node is a gateway
    bool IsRoot() const
    {
        return m_mac->GetProfile().IsRoot();
    }

    /// @return whether the node may never relay
    bool IsLeaf() const
    {
        return m_mac->GetProfile().IsLeaf();
    }

    Mote* m_mote{nullptr};                     ///< the node
    Mac* m_mac{nullptr};                       ///< its MAC
    uint16_t m_self{0};                        ///< its address
    std::shared_ptr<const RoutingTree> m_tree; ///< the topology's
    FastRandom m_random;                       ///< the node's own
};

} // namespace ns3::tsch

#endif // TSCH_ROUTING_H
