// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-link-trace.h"
#include "ns3/tsch-numbers.h"
#include "ns3/tsch-topology.h"

#include <algorithm>
#include <numeric>

namespace ns3::tsch
{

/// The tree of fewest expected transmissions over a trace's good links.
class TraceTopology : public Topology
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    Network Build(uint32_t maxDegree) override;

  private:
    std::string m_file; ///< a LinkTrace
    double m_minPdr;    ///< of a good link
};

NS_OBJECT_ENSURE_REGISTERED(TraceTopology);

TypeId
TraceTopology::GetTypeId()
{
    static TypeId tid =
        AddGateway(TypeId("ns3::tsch::TraceTopology").SetParent<Topology>().SetGroupName("Tsch"),
                   "The gateways' ids in the trace; by default the lowest, if ids are numbers")
            .AddConstructor<TraceTopology>()
            .AddAttribute("File",
                          "The trace",
                          StringValue(""),
                          MakeStringAccessor(&TraceTopology::m_file),
                          MakeStringChecker())
            .AddAttribute("MinPdr",
                          "Mean delivery ratio that a link needs in both directions",
                          DoubleValue(0.5),
                          MakeDoubleAccessor(&TraceTopology::m_minPdr),
                          MakeDoubleChecker<double>(0.001, 1));
    return tid;
}

Network
TraceTopology::Build(uint32_t maxDegree)
{
    const auto trace = LinkTrace::Load(m_file);
    const auto& names = trace->GetNames();
    for (const std::string& given : SplitNames(m_gateways))
    {
        if (std::ranges::count(names, given) == 0)
        {
            throw ConfigError("topology.gateway", "the trace has no node ", given);
        }
    }
    Network whole;
    whole.names = names;
    const Network asTraced = whole;
    AssignRoles(whole);
    const std::vector<uint32_t> places = asTraced.FindAll(whole.names, "topology");

    auto pdr = [&](uint32_t from, uint32_t to) {
        return trace->GetMeanPdr(places[from], places[to]);
    };
    Adjacency goodLinks(places.size());
    for (uint32_t a = 0; a < places.size(); ++a)
    {
        for (uint32_t b = 0; b < places.size(); ++b)
        {
            if (a != b && std::min(pdr(a, b), pdr(b, a)) >= m_minPdr)
            {
                goodLinks[a].push_back(b);
            }
        }
    }
    const auto parents = GrowTrees(
        whole,
        goodLinks,
        [&](uint32_t a, uint32_t b) { return 1 / (pdr(a, b) * pdr(b, a)); },
        maxDegree);

    Network network;
    network.gateways = whole.gateways;
    std::vector<uint32_t> indices(places.size(), NO_NODE);
    std::string leftOut;
    for (uint32_t node = 0; node < places.size(); ++node)
    {
        if (!whole.IsGateway(node) && parents[node] == NO_NODE)
        {
            leftOut += (leftOut.empty() ? " " : ", ") + names[places[node]];
            continue;
        }
        indices[node] = network.GetSize();
        network.names.push_back(names[places[node]]);
        network.parents.push_back(parents[node]);
        network.profiles.push_back(whole.profiles[node]);
    }
    if (network.GetSize() == network.gateways)
    {
        throw ConfigError("topology",
                          "node ",
                          network.names.front(),
                          " has no link with a mean delivery ratio of ",
                          m_minPdr,
                          " both ways; lower min_pdr or choose another gateway");
    }
    for (uint32_t node = network.gateways; node < network.GetSize(); ++node)
    {
        network.parents[node] = indices[network.parents[node]];
    }
    if (!leftOut.empty())
    {
        network.warnings.push_back(
            "no path of good links reaches these nodes, which are left out:" + leftOut);
    }
    std::vector<std::pair<double, double>> uplinks(network.gateways);
    for (uint32_t node = network.gateways; node < places.size(); ++node)
    {
        if (indices[node] != NO_NODE)
        {
            uplinks.emplace_back(-pdr(node, parents[node]), -pdr(parents[node], node));
        }
    }
    SetPrecedence(network, [&](uint32_t node) { return uplinks[node]; });
    FanOut(network, DEFAULT_SPACING_M);
    network.neighbors.resize(network.GetSize());
    for (uint32_t a = 0; a < places.size(); ++a)
    {
        for (uint32_t b = 0; b < places.size(); ++b)
        {
            if (a != b && indices[a] != NO_NODE && indices[b] != NO_NODE &&
                pdr(a, b) + pdr(b, a) > 0)
            {
                network.neighbors[indices[a]].push_back(indices[b]);
            }
        }
    }
    return network;
}

} // namespace ns3::tsch
