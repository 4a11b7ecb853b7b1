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
    /// @return the gateways, given each child's parent. Throws a ConfigError.
    std::vector<std::string> FindRoots(const std::vector<std::string>& children,
                                       const std::map<std::string, std::string>& parents) const;
    void ReadParents(Network& network) const;
    /// Names the nodes of the links and positions, the lowest id first.
    void CollectNodes(Network& network) const;
    void ReadPositions(Network& network) const;
    void ReadLinks(Network& network) const;

    /// @return the index of a node; throws a ConfigError for key if there is none
    uint32_t Find(const Network& network, const std::string& name, const std::string& key) const;

    std::string m_parents;                     ///< as the attribute describes
    std::string m_positions;                   ///< as the attribute describes
    std::string m_links;                       ///< as the attribute describes
    std::string m_aliases;                     ///< as the attribute describes
    std::map<std::string, uint32_t> m_indices; ///< by name
    double m_range;                            ///< in metres
};

NS_OBJECT_ENSURE_REGISTERED(ExplicitTopology);

TypeId
ExplicitTopology::GetTypeId()
{
    static TypeId tid =
        AddGateway(TypeId("ns3::tsch::ExplicitTopology").SetParent<Topology>().SetGroupName("Tsch"),
                   "The gateways; by default the lowest id, if ids are numbers")
            .AddConstructor<ExplicitTopology>()
            .AddAttribute("Parents",
                          "Pairs child,parent with ; between them",
                          StringValue(""),
                          MakeStringAccessor(&ExplicitTopology::m_parents),
                          MakeStringChecker())
            .AddAttribute("Positions",
                          "node,x,y or node,x,y,z with ; between them, for all nodes or none",
                          StringValue(""),
                          MakeStringAccessor(&ExplicitTopology::m_positions),
                          MakeStringChecker())
            .AddAttribute("Links",
                          "Who hears whom: a,b or a,b,pdr or a,b,pdr,pdr-back with ; between them",
                          StringValue(""),
                          MakeStringAccessor(&ExplicitTopology::m_links),
                          MakeStringChecker())
            .AddAttribute("Aliases",
                          "Pairs node,name with ; between them, for other parts to find nodes by",
                          StringValue(""),
                          MakeStringAccessor(&ExplicitTopology::m_aliases),
                          MakeStringChecker())
            .AddAttribute("Range",
                          "Distance within which nodes with positions are neighbours [m]",
                          DoubleValue(DEFAULT_RANGE_M),
                          MakeDoubleAccessor(&ExplicitTopology::m_range),
                          MakeDoubleChecker<double>(0.1, 1e6));
    return tid;
}

std::vector<std::string>
ExplicitTopology::FindRoots(const std::vector<std::string>& children,
                            const std::map<std::string, std::string>& parents) const
{
    std::vector<std::string> roots = SplitNames(m_gateways);
    const bool areGiven = !roots.empty();
    for (const std::string& child : children)
    {
        const std::string& parent = parents.at(child);
        if (parents.contains(parent) || std::ranges::count(roots, parent) > 0)
        {
            continue;
        }
        if (areGiven)
        {
            throw ConfigError("topology.gateway",
                              "parents makes node ",
                              parent,
                              roots.size() > 1 ? " a gateway too" : " the gateway");
        }
        if (!roots.empty())
        {
            throw ConfigError(
                "topology.parents",
                "nodes ",
                roots[0],
                " and ",
                parent,
                " both lack a parent, but only the gateway may; for several, list them as gateway");
        }
        roots.push_back(parent);
    }
    for (const std::string& root : roots)
    {
        if (parents.contains(root))
        {
            throw ConfigError("topology.gateway",
                              "node ",
                              root,
                              " has a parent in parents, and a gateway has none");
        }
    }
    if (roots.empty())
    {
        throw ConfigError("topology.parents",
                          "the parents of node ",
                          children[0],
                          " lead round a loop and never to a gateway");
    }
    return roots;
}

void
ExplicitTopology::ReadParents(Network& network) const
{
    const std::string key = "topology.parents";
    std::map<std::string, std::string> parentNames;
    for (const std::string& text : Split(m_parents, ';'))
    {
        const auto pair = SplitNames(text);
        if (pair.size() != 2 || !parentNames.emplace(pair[0], pair[1]).second)
        {
            throw ConfigError(key, "'", text, "' must give a new child and its parent");
        }
        network.names.push_back(pair[0]);
    }
    if (parentNames.empty() || parentNames.size() >= MAX_NODES)
    {
        throw ConfigError(key, "expected 1 to ", MAX_NODES - 1, " children with their parents");
    }
    const std::vector<std::string> gateways = FindRoots(network.names, parentNames);
    network.names.insert(network.names.begin(), gateways.begin(), gateways.end());
    network.SetGateways(network.FindAll(gateways, key));

    std::vector<std::string> above;
    for (const std::string& child : network.names | std::views::drop(network.gateways))
    {
        above.push_back(parentNames[child]);
    }
    network.parents.assign(network.gateways, NO_NODE);
    std::ranges::copy(network.FindAll(above, key), std::back_inserter(network.parents));

    std::vector<bool> reached(network.GetSize());
    for (uint32_t node : network.GetTopDownOrder())
    {
        reached[node] = true;
    }
    for (uint32_t node = network.gateways; node < network.GetSize(); ++node)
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
        if (fields.size() != 3 && fields.size() != 4)
        {
            throw ConfigError(key, "'", text, "' must give a node, x and y");
        }
        const uint32_t node = Find(network, fields[0], key);
        network.positions[node] = {std::stod(fields[1]),
                                   std::stod(fields[2]),
                                   fields.size() > 3 ? std::stod(fields[3]) : 0};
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
        if (fields.size() < 2 || fields.size() > 4 || fields[0] == fields[1])
        {
            throw ConfigError(
                key,
                "'",
                text,
                "' must give two different nodes, and may give a pdr for both ways or for each");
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
                              " is given twice; a link works both ways, and [a, b, pdr, pdr back] "
                              "makes them differ");
        }
        network.neighbors[a].push_back(b);
        network.neighbors[b].push_back(a);
        if (fields.size() > 2)
        {
            network.lossyLinks.push_back({a, b, std::stod(fields[2])});
        }
        if (fields.size() > 3)
        {
            network.oneWayLinks.push_back({b, a, std::stod(fields[3])});
        }
    }
}

Network
ExplicitTopology::Build(uint32_t maxDegree)
{
    Network network;
    m_parents.empty() ? CollectNodes(network) : ReadParents(network);
    for (const std::string& text : Split(m_aliases, ';'))
    {
        const auto pair = SplitNames(text);
        if (pair.size() != 2 || !network.aliases.emplace(pair[0], pair[1]).second)
        {
            throw ConfigError("topology.aliases", "'", text, "' must give a new node and its name");
        }
    }
    if (const auto named = std::views::keys(network.aliases); !named.empty())
    {
        network.FindAll({named.begin(), named.end()}, "topology.positions");
    }
    AssignRoles(network);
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
