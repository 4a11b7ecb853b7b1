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
    std::string m_file;    ///< a LinkTrace
    std::string m_gateway; ///< its name in the trace
    double m_minPdr;       ///< of a good link
};

NS_OBJECT_ENSURE_REGISTERED(TraceTopology);

TypeId
TraceTopology::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::TraceTopology")
            .SetParent<Topology>()
            .SetGroupName("Tsch")
            .AddConstructor<TraceTopology>()
            .AddAttribute("File",
                          "The trace",
                          StringValue(""),
                          MakeStringAccessor(&TraceTopology::m_file),
                          MakeStringChecker())
            .AddAttribute(
                "Gateway",
                "The gateway's id in the trace; by default the lowest, if ids are numbers",
                StringValue(""),
                MakeStringAccessor(&TraceTopology::m_gateway),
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
    const std::string given = DecodeName(m_gateway);
    const auto gateway = given.empty() ? names.begin() : std::ranges::find(names, given);
    if (gateway == names.end())
    {
        throw ConfigError("topology.gateway", "the trace has no node ", given);
    }
    std::vector<uint32_t> places(names.size());
    std::iota(places.begin(), places.end(), 0);
    const auto gatewayPlace = places.begin() + (gateway - names.begin());
    std::rotate(places.begin(), gatewayPlace, gatewayPlace + 1);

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
    const auto parents = GrowTree(
        goodLinks,
        [&](uint32_t a, uint32_t b) { return 1 / (pdr(a, b) * pdr(b, a)); },
        maxDegree);

    Network network;
    std::vector<uint32_t> indices(places.size(), NO_NODE);
    std::string leftOut;
    for (uint32_t node = 0; node < places.size(); ++node)
    {
        if (node != GATEWAY && parents[node] == NO_NODE)
        {
            leftOut += (leftOut.empty() ? " " : ", ") + names[places[node]];
            continue;
        }
        indices[node] = network.GetSize();
        network.names.push_back(names[places[node]]);
        network.parents.push_back(parents[node]);
    }
    if (network.GetSize() < 2)
    {
        throw ConfigError("topology",
                          "node ",
                          *gateway,
                          " has no link with a mean delivery ratio of ",
                          m_minPdr,
                          " both ways; lower min_pdr or choose another gateway");
    }
    for (uint32_t node = 1; node < network.GetSize(); ++node)
    {
        network.parents[node] = indices[network.parents[node]];
    }
    if (!leftOut.empty())
    {
        network.warnings.push_back(
            "no path of good links reaches these nodes, which are left out:" + leftOut);
    }
    std::vector<std::pair<double, double>> uplinks(1);
    for (uint32_t node = 1; node < places.size(); ++node)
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
