// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-numbers.h"
#include "ns3/tsch-topology.h"

#include <algorithm>
#include <map>
#include <ranges>
#include <set>

namespace ns3::tsch
{

/// Nodes that the user lists, with their tree or with what it follows from.
class ExplicitTopology : public Topology
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    Network Build(uint32_t maxDegree) override;

  private:
    void ReadParents(Network& network) const;
    /// Names the nodes of the links and positions, the gateway first.
    void CollectNodes(Network& network) const;
    void ReadPositions(Network& network) const;
    void ReadLinks(Network& network) const;

    /// @return the index of a node; throws a ConfigError for key if there is none
    uint32_t Find(const Network& network, const std::string& name, const std::string& key) const;

    std::string m_parents;                     ///< as the attribute describes
    std::string m_positions;                   ///< as the attribute describes
    std::string m_links;                       ///< as the attribute describes
    std::string m_gateway;                     ///< its name, if given
    std::map<std::string, uint32_t> m_indices; ///< by name
    double m_range;                            ///< in metres
};

NS_OBJECT_ENSURE_REGISTERED(ExplicitTopology);

TypeId
ExplicitTopology::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::tsch::ExplicitTopology")
            .SetParent<Topology>()
            .SetGroupName("Tsch")
            .AddConstructor<ExplicitTopology>()
            .AddAttribute("Parents",
                          "Pairs child,parent with ; between them",
                          StringValue(""),
                          MakeStringAccessor(&ExplicitTopology::m_parents),
                          MakeStringChecker())
            .AddAttribute("Positions",
                          "Triples node,x,y with ; between them, for all nodes or none",
                          StringValue(""),
                          MakeStringAccessor(&ExplicitTopology::m_positions),
                          MakeStringChecker())
            .AddAttribute("Links",
                          "Who hears whom: a,b or a,b,pdr with ; between them",
                          StringValue(""),
                          MakeStringAccessor(&ExplicitTopology::m_links),
                          MakeStringChecker())
            .AddAttribute(
                "Gateway",
                "The root of a tree that is derived; by default the lowest id, if ids are numbers",
                StringValue(""),
                MakeStringAccessor(&ExplicitTopology::m_gateway),
                MakeStringChecker())
            .AddAttribute("Range",
                          "Distance within which nodes with positions are neighbours [m]",
                          DoubleValue(DEFAULT_RANGE_M),
                          MakeDoubleAccessor(&ExplicitTopology::m_range),
                          MakeDoubleChecker<double>(0.1, 1e6));
    return tid;
}

void
ExplicitTopology::ReadParents(Network& network) const
{
    const std::string key = "topology.parents";
    std::map<std::string, uint32_t> indices;
    std::vector<std::string> parentNames{""};
    network.names = {""};
    for (const std::string& text : Split(m_parents, ';'))
    {
        const auto pair = SplitNames(text);
        if (pair.size() != 2 || !indices.emplace(pair[0], network.names.size()).second)
        {
            throw ConfigError(key, "'", text, "' must give a new child and its parent");
        }
        network.names.push_back(pair[0]);
        parentNames.push_back(pair[1]);
    }
    if (indices.empty() || indices.size() >= MAX_NODES)
    {
        throw ConfigError(key, "expected 1 to ", MAX_NODES - 1, " children with their parents");
    }

    std::string& gateway = network.names[GATEWAY];
    network.parents = {NO_NODE};
    for (size_t node = 1; node < parentNames.size(); ++node)
    {
        const std::string& parent = parentNames[node];
        if (!indices.contains(parent))
        {
            if (!gateway.empty())
            {
                throw ConfigError(key,
                                  "nodes ",
                                  gateway,
                                  " and ",
                                  parent,
                                  " both lack a parent, but only the gateway may");
            }
            gateway = parent;
            indices[parent] = GATEWAY;
        }
        network.parents.push_back(indices[parent]);
    }

    std::vector<bool> reached(network.GetSize());
    for (uint32_t node : network.GetTopDownOrder())
    {
        reached[node] = true;
    }
    for (uint32_t node = 1; node < network.GetSize(); ++node)
    {
        if (!reached[node])
        {
            throw ConfigError(key,
                              "the parents of node ",
                              network.names[node],
                              " lead round a loop and never to a gateway");
        }
    }
}

void
ExplicitTopology::ReadPositions(Network& network) const
{
    const std::string key = "topology.positions";
    network.positions.assign(network.names.size(), {});
    std::vector<bool> placed(network.names.size());
    for (const std::string& text : Split(m_positions, ';'))
    {
        const auto fields = SplitNames(text);
        if (fields.size() != 3)
        {
            throw ConfigError(key, "'", text, "' must give a node, x and y");
        }
        const uint32_t node = Find(network, fields[0], key);
        network.positions[node] = {std::stod(fields[1]), std::stod(fields[2]), 0};
        placed[node] = true;
    }
    for (uint32_t node = 0; node < placed.size(); ++node)
    {
        if (!placed[node])
        {
            throw ConfigError(key, "node ", network.names[node], " has no position");
        }
    }
}

uint32_t
ExplicitTopology::Find(const Network& network,
                       const std::string& name,
                       const std::string& key) const
{
    const auto found = m_indices.find(name);
    return found != m_indices.end() ? found->second : network.Find(name, key);
}

void
ExplicitTopology::CollectNodes(Network& network) const
{
    std::set<std::pair<size_t, std::string>> names; // so that numbers sort as such
    for (const auto& [list, nodes] : {std::pair(&m_links, 2), std::pair(&m_positions, 1)})
    {
        for (const std::string& text : Split(*list, ';'))
        {
            const auto fields = SplitNames(text);
            for (const std::string& name : fields | std::views::take(nodes))
            {
                names.emplace(name.size(), name);
            }
        }
    }
    if (names.size() < 2 || names.size() > MAX_NODES)
    {
        throw ConfigError("topology",
                          "expected parents, links or positions of 2 to ",
                          MAX_NODES,
                          " nodes");
    }
    std::ranges::copy(names | std::views::values, std::back_inserter(network.names));
    const auto gateway =
        network.names.begin() +
        (m_gateway.empty() ? 0 : network.Find(DecodeName(m_gateway), "topology.gateway"));
    std::rotate(network.names.begin(), gateway, gateway + 1);
}

void
ExplicitTopology::ReadLinks(Network& network) const
{
    std::set<std::pair<uint32_t, uint32_t>> seen;
    network.neighbors.assign(network.names.size(), {});
    for (const std::string& text : Split(m_links, ';'))
    {
        const std::string key = Concat("topology.links.", seen.size());
        const auto fields = SplitNames(text);
        if (fields.size() < 2 || fields.size() > 3 || fields[0] == fields[1])
        {
            throw ConfigError(key,
                              "'",
                              text,
                              "' must give two different nodes, and may give a pdr");
        }
        const uint32_t a = Find(network, fields[0], key);
        const uint32_t b = Find(network, fields[1], key);
        if (!seen.insert(std::minmax(a, b)).second)
        {
            throw ConfigError(key,
                              "the link between nodes ",
                              fields[0],
                              " and ",
                              fields[1],
                              " is given twice; a link works both ways");
        }
        network.neighbors[a].push_back(b);
        network.neighbors[b].push_back(a);
        if (fields.size() == 3)
        {
            network.lossyLinks.push_back({a, b, std::stod(fields[2])});
        }
    }
}

Network
ExplicitTopology::Build(uint32_t maxDegree)
{
    Network network;
    m_parents.empty() ? CollectNodes(network) : ReadParents(network);
    if (!m_gateway.empty() && DecodeName(m_gateway) != network.names[GATEWAY])
    {
        throw ConfigError("topology.gateway",
                          "parents makes node ",
                          network.names[GATEWAY],
                          " the gateway");
    }
    m_indices.clear();
    for (const std::string& name : network.names)
    {
        m_indices.emplace(name, m_indices.size());
    }
    if (!m_positions.empty())
    {
        ReadPositions(network);
    }
    if (!m_links.empty())
    {
        ReadLinks(network);
    }
    else if (!m_positions.empty())
    {
        CheckDensity(network.positions, m_range, "topology.range", "shorten the range");
        network.neighbors = FindNeighbors(network.positions, m_range);
    }
    network.parents.resize(network.names.size());
    SetPrecedence(network, [&](uint32_t node) {
        return m_positions.empty()
                   ? std::pair(0.0, 0.0)
                   : std::pair(network.positions[node].x, network.positions[node].y);
    });
    if (m_parents.empty())
    {
        ChooseTree(network, maxDegree, m_links.empty() ? "raise range" : "add a link");
    }
    if (m_positions.empty())
    {
        FanOut(network, DEFAULT_SPACING_M);
    }
    CoverLinks(network, m_range);
    if (!m_positions.empty() && m_links.empty() && network.range > m_range)
    {
        network.warnings.push_back(Concat("a link is ",
                                          network.range,
                                          " m long, more than the range of ",
                                          m_range,
                                          " m; it is taken to work all the same"));
    }
    network.hasListedLinks = !m_links.empty();
    return network;
}

} // namespace ns3::tsch
