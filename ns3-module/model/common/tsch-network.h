// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_NETWORK_H
#define TSCH_NETWORK_H

#include "ns3/tsch-node-profile.h"
#include "ns3/tsch-released-names.h"
#include "ns3/vector.h"

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace ns3::tsch
{

/// For each node, the nodes that its signal reaches.
using Adjacency = std::vector<std::vector<uint32_t>>;

constexpr uint32_t NO_NODE = UINT32_MAX; ///< a gateway's parent
constexpr uint32_t MAX_NODES = 50000;    ///< leaves room in the 16-bit address space
constexpr uint64_t MAX_PAIRS = 10000000; ///< of nodes that are neighbours
constexpr uint32_t MAX_GATEWAYS = 256;   ///< of one network

/// The nodes, who hears whom, and the trees that static routes and central schedules follow.
/// The gateways come first, and each is the root of one tree.
struct Network
{
    uint32_t GetSize() const
    {
        return parents.size();
    }

    bool IsGateway(uint32_t node) const
    {
        return node < gateways;
    }

    /// @return whether a node may be another's parent
    bool MayRelay(uint32_t node) const
    {
        return profiles.empty() || !profiles[node].IsLeaf();
    }

    /// @return all nodes but the gateways
    std::vector<uint32_t> GetSensors() const;

    /// Moves these nodes to the front and makes them the gateways. Call it before any link is made.
    void SetGateways(const std::vector<uint32_t>& nodes);

    /// @return the indices of the nodes with these names; throws a ConfigError as Find() does
    std::vector<uint32_t> FindAll(const std::vector<std::string>& wanted,
                                  const std::string& key) const;

    /// @return the nodes whose profile has a type; throws a ConfigError for key if there is none
    std::vector<uint32_t> FindType(const std::string& type, const std::string& key) const;

    /// @return the delivery ratios that the user listed, by sender and receiver
    std::map<std::pair<uint32_t, uint32_t>, double> GetListedPdrs() const;

    /// @return the index of the node with this name; throws a ConfigError for key if there is none
    uint32_t Find(const std::string& name, const std::string& key) const;

    /// @return each node's hops to its gateway
    std::vector<uint32_t> GetDepths() const;

    /// @return each node's children
    Adjacency GetChildren() const;

    /// @return the gateways, and then the nodes that lead to one, each after its parent
    std::vector<uint32_t> GetTopDownOrder() const;

    /// @return the same, with a node's children in the order of their ranks
    std::vector<uint32_t> GetTopDownOrder(const std::vector<uint32_t>& ranks) const;

    /**
     * @return each node's rank, to break ties with. That is its index, unless there is a
     * precedence. Then ranks go level by level, and among siblings by the shapes of their subtrees
     * and where the marked nodes lie in them, so that numbering the nodes otherwise changes
     * nothing.
     */
    std::vector<uint32_t> Rank(const std::vector<uint32_t>& marked) const;

    /// Makes every node a neighbour of its parent, and the other way round.
    void AddTreeLinks(Adjacency& adjacency) const;

    std::vector<std::string> names; ///< what users call each node
    std::vector<uint32_t> parents;  ///< next hop to the gateway; if routed, NO_NODE for no path
    std::vector<Vector> positions;  ///< in metres
    Adjacency neighbors;            ///< who hears whom, where signals have no strength
    double range{0}; ///< distance that a link must cover, in metres; 0 if positions are made up
    std::vector<std::string> warnings; ///< what may surprise a user
    /// By node, where indices are arbitrary: the lower goes first among siblings that are alike.
    std::vector<uint32_t> precedence{};

    /// A link with a delivery ratio of its own.
    struct LossyLink
    {
        uint32_t a; ///< one end
        uint32_t b; ///< the other
        double pdr; ///< of each frame and ACK
    };

    std::vector<LossyLink> lossyLinks{};  ///< as the user listed them
    bool hasListedLinks{false};           ///< whether the user said who hears whom
    bool followsRadio{false};             ///< whether the radio may correct the tree
    uint32_t gateways{1};                 ///< how many of the first nodes are gateways
    std::vector<NodeProfile> profiles{};  ///< by node; a TschHelper fills them in
    std::vector<LossyLink> oneWayLinks{}; ///< from a to b alone, in place of what lossyLinks says
    bool hasDerivedTree{false}; ///< whether parents follow from neighbors, and were not given
    std::map<std::string, std::string> aliases{}; ///< by name, what else users may call a node
};

/// Throws a ConfigError for key, with the advice, if too many pairs lie within a distance.
void CheckDensity(const std::vector<Vector>& positions,
                  double distance,
                  const std::string& key,
                  const std::string& advice,
                  uint64_t mostPairs = MAX_PAIRS);

/// @return for each position, the others within a distance in metres
Adjacency FindNeighbors(const std::vector<Vector>& positions, double distance);

/// @return the same, but only the pairs that pass a test
Adjacency FindNeighbors(const std::vector<Vector>& positions,
                        double distance,
                        const std::function<bool(const Vector&, const Vector&)>& passes);

} // namespace ns3::tsch

#endif // TSCH_NETWORK_H
