// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_TOPOLOGY_H
#define TSCH_TOPOLOGY_H

#include "ns3/object.h"
#include "ns3/tsch-medium.h"
#include "ns3/tsch-network.h"

#include <functional>

namespace ns3::tsch
{

/// Places the nodes and gives each a parent.
class Topology : public Object
{
  public:
    /// The paper's coverage radius, in metres.
    static constexpr double DEFAULT_RANGE_M = 50;

    /// Between a node and its parent where no position is given, in metres.
    static constexpr double DEFAULT_SPACING_M = 10;

    /// @return the object TypeId
    static TypeId GetTypeId();

    /// @param maxDegree most links that a node may have, where the tree is ours to choose
    /// @return the network; throws a ConfigError if there is none
    virtual Network Build(uint32_t maxDegree) = 0;

    /// Fixes the random stream. @return how many were used
    int64_t AssignStreams(int64_t stream);

    /// Says whether a protocol will choose the routes. If so, a derived tree may lack nodes.
    void SetRouted(bool isRouted);

    /// Tells it the radio, for a layout that goes by the quality of links.
    void SetMedium(Ptr<const Medium> medium);

    /// Has a function adjust the profiles of the nodes, before the tree is chosen.
    void SetProfiler(std::function<void(Network&)> profiler);

    /// Gives a network whose nodes are named their profiles, unless it has them.
    void AssignProfiles(Network& network) const;

    /// @return the parents on the cheapest paths to any gateway that pass no leaf and respect
    /// maxDegree; NO_NODE where there is none
    static std::vector<uint32_t> GrowTrees(const Network& network,
                                           const Adjacency& links,
                                           const std::function<double(uint32_t, uint32_t)>& cost,
                                           uint32_t maxDegree);

    /// @return the same where node 0 is the only gateway, and no node is a leaf
    static std::vector<uint32_t> GrowTree(const Adjacency& links,
                                          const std::function<double(uint32_t, uint32_t)>& cost,
                                          uint32_t maxDegree);

  protected:
    /// @return the TypeId with the attribute Gateway
    static TypeId AddGateway(TypeId tid, const std::string& help);

    /// Moves the gateways that the attribute names to the front, and gives all nodes their
    /// profiles. Call it once the nodes are named, and before any link is made.
    void AssignRoles(Network& network) const;

    /// @return the names "0", "1" and so on
    static std::vector<std::string> NumberNodes(uint32_t count);

    /// Orders nodes that the user has numbered by a key, and by name only where that ties.
    static void SetPrecedence(Network& network,
                              const std::function<std::pair<double, double>(uint32_t)>& key);

    /// Fans a tree out from the origin, each node spacing metres from its parent.
    static void FanOut(Network& network, double spacing);

    /// Gives a network whose neighbours are known the tree of fewest expected transmissions, and
    /// among those of the shortest links. Throws a ConfigError with the advice if there is none.
    static void DeriveTree(Network& network, uint32_t maxDegree, const std::string& advice);

    /// As DeriveTree(), but under a routing protocol a node without a path gets no parent.
    void ChooseTree(Network& network, uint32_t maxDegree, const std::string& advice) const;

    /// Makes the links of a placed tree usable: neighbours at least, and within the range.
    static void CoverLinks(Network& network, double range);

    int64_t m_stream{-1};                     ///< for DrawSeed()
    bool m_isRouted{false};                   ///< whether a protocol will choose the routes
    Ptr<const Medium> m_medium;               ///< may be null
    std::string m_gateways;                   ///< names with commas between them
    std::function<void(Network&)> m_profiler; ///< may be empty
};

} // namespace ns3::tsch

#endif // TSCH_TOPOLOGY_H
