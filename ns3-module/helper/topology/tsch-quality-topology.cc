// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-numbers.h"
#include "ns3/tsch-streams.h"
#include "ns3/tsch-topology.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <numbers>
#include <ranges>

namespace ns3::tsch
{

/// The layouts of TSCH-Sim and the 6TiSCH simulator, whose distances follow from a link's quality.
class QualityTopology : public Topology
{
  public:
    /// How the nodes stand.
    enum Layout
    {
        LINE,
        STAR,
        GRID,
        MESH,
        GROWN
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    Network Build(uint32_t maxDegree) override;

  private:
    static constexpr uint32_t MOST_DRAWN_NODES = 5000; ///< of a mesh, or a layout that is grown

    /// @return a node's place in a line, star or grid whose links have this length
    Vector Place(uint32_t node, double linkM) const;

    /// Draws nodes in a disc, most of them near its edge, and fits the disc to the degree.
    std::vector<Vector> DrawMesh(double linkM, FastRandom& random) const;

    /// Draws each node in a square until it has enough links to those before it.
    std::vector<Vector> Grow(double linkM, FastRandom& random) const;

    Layout m_layout;                ///< of the nodes
    uint32_t m_nodes;               ///< the gateways included
    double m_linkPdr;               ///< of a link that counts
    std::optional<double> m_degree; ///< such links at a node
    double m_areaM;                 ///< side of the square in which a layout is grown
    uint32_t m_firstId;             ///< of the first node
    std::optional<double> m_seed;   ///< of a layout that is the same in all runs
};

NS_OBJECT_ENSURE_REGISTERED(QualityTopology);

TypeId
QualityTopology::GetTypeId()
{
    static TypeId tid =
        AddGateway(TypeId("ns3::tsch::QualityTopology").SetParent<Topology>().SetGroupName("Tsch"),
                   "The gateways; by default the first node")
            .AddConstructor<QualityTopology>()
            .AddAttribute("Layout",
                          "A line, star or grid with links of link_pdr; a mesh in a disc; or nodes "
                          "that are grown one by one in a square",
                          EnumValue(MESH),
                          MakeEnumAccessor<Layout>(&QualityTopology::m_layout),
                          MakeEnumChecker(LINE,
                                          "line",
                                          STAR,
                                          "star",
                                          GRID,
                                          "grid",
                                          MESH,
                                          "mesh",
                                          GROWN,
                                          "grown"))
            .AddAttribute("Nodes",
                          "Nodes, the gateway included",
                          UintegerValue(10),
                          MakeUintegerAccessor(&QualityTopology::m_nodes),
                          MakeUintegerChecker<uint32_t>(2, MAX_NODES))
            .AddAttribute("LinkPdr",
                          "Delivery of the links that the layout goes by",
                          DoubleValue(0.9),
                          MakeDoubleAccessor(&QualityTopology::m_linkPdr),
                          MakeDoubleChecker<double>(0.01, 0.9999))
            .AddAttribute("Degree",
                          "Such links at a node: on average in a mesh, by default the root of "
                          "nodes; at least, for a node that is grown, by default 3",
                          NumbersValue(),
                          MakeNumbersAccessor(&QualityTopology::m_degree),
                          MakeRealsChecker(Shape::OPTIONAL, 1, 500))
            .AddAttribute("Area",
                          "Side of the square in which nodes are grown [m]",
                          DoubleValue(2000),
                          MakeDoubleAccessor(&QualityTopology::m_areaM),
                          MakeDoubleChecker<double>(0.1, 1e6))
            .AddAttribute("FirstId",
                          "Id of the first node",
                          UintegerValue(0),
                          MakeUintegerAccessor(&QualityTopology::m_firstId),
                          MakeUintegerChecker<uint32_t>(0, 1000000))
            .AddAttribute("LayoutSeed",
                          "Makes a drawn layout the same in all runs",
                          NumbersValue(),
                          MakeNumbersAccessor(&QualityTopology::m_seed),
                          MakeIntegersChecker(Shape::OPTIONAL, 0, 1e9));
    return tid;
}

Vector
QualityTopology::Place(uint32_t node, double linkM) const
{
    if (m_layout == STAR)
    {
        const double angle = 2 * std::numbers::pi * node / (m_nodes - 1);
        return node == 0 ? Vector() : Vector(linkM * std::cos(angle), linkM * std::sin(angle), 0);
    }
    const uint32_t columns = m_layout == LINE ? m_nodes : std::ceil(std::sqrt(m_nodes));
    const uint32_t row = node / columns;
    return {node % columns * linkM, row * linkM, 0};
}

std::vector<Vector>
QualityTopology::DrawMesh(double linkM, FastRandom& random) const
{
    constexpr uint32_t MOST_DRAWS = 2000;
    constexpr double STEP = 1.03; // of the radius, after a draw that misses the degree
    const double degree = m_degree.value_or(std::min<double>(std::sqrt(m_nodes), m_nodes - 1));
    if (degree > m_nodes - 1)
    {
        throw ConfigError("topology.degree", "a node can have only ", m_nodes - 1, " neighbours");
    }
    std::vector<Vector> places(m_nodes);
    double radiusM = *m_medium->FindDistance(0) * std::sqrt(m_nodes) * 3 / degree;
    for (uint32_t draw = 0; draw < MOST_DRAWS; ++draw)
    {
        for (Vector& place : places | std::views::drop(1))
        {
            const double distance = radiusM * (1 - std::pow(random.GetUniform(), 2));
            const double angle = 2 * std::numbers::pi * random.GetUniform();
            place = {distance * std::sin(angle), distance * std::cos(angle), 0};
        }
        const Adjacency links = FindNeighbors(places, linkM);
        double mean = 0;
        for (const auto& own : links)
        {
            mean += 1.0 * own.size() / m_nodes;
        }
        if (mean < std::min(degree - 0.5, 0.9 * degree) || mean > degree + 1e-9)
        {
            radiusM *= mean > degree ? STEP : 1 / STEP;
            continue;
        }
        // A node without any such link moves next to one that has some.
        for (uint32_t node = 1; node < m_nodes; ++node)
        {
            uint32_t host = node;
            while (links[host].empty())
            {
                host = random.GetBelow(m_nodes);
            }
            if (host != node)
            {
                const double angle = 2 * std::numbers::pi * random.GetUniform();
                const double distance = linkM * random.GetUniform();
                places[node] = places[host] +
                               Vector(distance * std::sin(angle), distance * std::cos(angle), 0);
            }
        }
        return places;
    }
    throw ConfigError("topology.degree",
                      "found no mesh of ",
                      m_nodes,
                      " nodes with a degree of ",
                      degree);
}

std::vector<Vector>
QualityTopology::Grow(double linkM, FastRandom& random) const
{
    constexpr uint64_t MOST_COMPARISONS = 200'000'000;
    std::vector<Vector> places{{0, 0, 0}};
    for (uint64_t comparisons = 0; places.size() < m_nodes; comparisons += places.size() + 10)
    {
        if (comparisons > MOST_COMPARISONS)
        {
            throw ConfigError("topology.area",
                              "hardly any place in so large a square is within ",
                              std::round(linkM),
                              " m of other nodes; shrink it");
        }
        const Vector place(m_areaM * random.GetUniform(), m_areaM * random.GetUniform(), 0);
        const double links = std::ranges::count_if(places, [&](const Vector& other) {
            return CalculateDistance(place, other) <= linkM;
        });
        if (links >= std::min<double>(m_degree.value_or(3), places.size()))
        {
            places.push_back(place);
        }
    }
    return places;
}

Network
QualityTopology::Build(uint32_t maxDegree)
{
    const std::optional<double> linkM = m_medium ? m_medium->FindDistance(m_linkPdr) : std::nullopt;
    if (!linkM)
    {
        throw ConfigError("topology",
                          "its distances follow from the curve of radio: logistic, unit-disc or "
                          "pister-hack; use one of those");
    }
    if (*linkM < 0.01)
    {
        throw ConfigError("topology.link_pdr", "no link of this radio is so good");
    }
    const bool isDrawn = m_layout == MESH || m_layout == GROWN;
    if (isDrawn && m_nodes > MOST_DRAWN_NODES)
    {
        throw ConfigError("topology.nodes",
                          "more than the limit of ",
                          MOST_DRAWN_NODES,
                          " for a layout that is drawn");
    }
    FastRandom random(m_seed ? Scramble(*m_seed) : DrawSeed(m_stream));
    Network network;
    if (isDrawn)
    {
        network.positions = m_layout == MESH ? DrawMesh(*linkM, random) : Grow(*linkM, random);
    }
    for (uint32_t node = 0; node < m_nodes; ++node)
    {
        network.names.push_back(std::to_string(m_firstId + node));
        if (!isDrawn)
        {
            network.positions.push_back(Place(node, *linkM));
        }
    }
    AssignRoles(network);
    const double range = *linkM * (1 + 1e-10);
    CheckDensity(network.positions, range, "topology", "use fewer nodes");
    network.neighbors = FindNeighbors(network.positions, range);
    ChooseTree(network,
               maxDegree,
               "raise the degree, or use routing: rpl, which takes weaker links too");
    CoverLinks(network, range);
    return network;
}

} // namespace ns3::tsch
