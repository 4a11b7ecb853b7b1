// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-mobility.h"

#include "ns3/double.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/position-allocator.h"
#include "ns3/random-waypoint-mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-numbers.h"
#include "ns3/waypoint-mobility-model.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(Mobility);

TypeId
Mobility::GetTypeId()
{
    static TypeId tid = TypeId("ns3::tsch::Mobility").SetParent<Object>().SetGroupName("Tsch");
    return tid;
}

/// Random waypoints within the rectangle that holds the topology.
class WaypointMobility : public Mobility
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::WaypointMobility")
                                .SetParent<Mobility>()
                                .SetGroupName("Tsch")
                                .AddConstructor<WaypointMobility>()
                                .AddAttribute("Nodes",
                                              "The nodes that move; by default all but the gateway",
                                              StringValue(""),
                                              MakeStringAccessor(&WaypointMobility::m_nodes),
                                              MakeStringChecker())
                                .AddAttribute("Speed",
                                              "From one waypoint to the next [m/s]",
                                              DoubleValue(1),
                                              MakeDoubleAccessor(&WaypointMobility::m_speed),
                                              MakeDoubleChecker<double>(0.001, 100))
                                .AddAttribute("Pause",
                                              "At each waypoint [s]",
                                              DoubleValue(0),
                                              MakeDoubleAccessor(&WaypointMobility::m_pauseS),
                                              MakeDoubleChecker<double>(0, 1e7));
        return tid;
    }

    std::vector<uint32_t> GetNodes(const Network& network) const override
    {
        if (const auto [low, high] = GetCorners(network); CalculateDistance(low, high) < 0.01)
        {
            throw ConfigError("mobility",
                              "all nodes stand in one place, so there is no room to move in");
        }
        std::set<uint32_t> named;
        for (const std::string& name : SplitNames(m_nodes))
        {
            named.insert(network.Find(name, "mobility.nodes"));
        }
        return named.empty() ? network.GetSensors() : std::vector(named.begin(), named.end());
    }

    Ptr<MobilityModel> MakeModel(const Network& network,
                                 uint32_t node,
                                 int64_t stream) const override
    {
        auto between = [](double low, double high) {
            return CreateObjectWithAttributes<UniformRandomVariable>("Min",
                                                                     DoubleValue(low),
                                                                     "Max",
                                                                     DoubleValue(high));
        };
        const auto [low, high] = GetCorners(network);
        const auto places = CreateObject<RandomRectanglePositionAllocator>();
        places->SetX(between(low.x, high.x));
        places->SetY(between(low.y, high.y));
        places->SetZ(network.positions[node].z);
        const auto model = CreateObjectWithAttributes<RandomWaypointMobilityModel>(
            "Speed",
            PointerValue(between(m_speed, m_speed)),
            "Pause",
            PointerValue(between(m_pauseS, m_pauseS)),
            "PositionAllocator",
            PointerValue(places));
        model->AssignStreams(stream);
        model->SetPosition(network.positions[node]);
        return model;
    }

  private:
    static std::pair<Vector, Vector> GetCorners(const Network& network)
    {
        const auto [left, right] = std::ranges::minmax(network.positions, {}, &Vector::x);
        const auto [bottom, top] = std::ranges::minmax(network.positions, {}, &Vector::y);
        return {{left.x, bottom.y, 0}, {right.x, top.y, 0}};
    }

    std::string m_nodes; ///< names with commas between them
    double m_speed;      ///< in metres a second
    double m_pauseS;     ///< at each waypoint
};

/// Straight lines between places that the user gives, with their times.
class PathMobility : public Mobility
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::PathMobility")
                                .SetParent<Mobility>()
                                .SetGroupName("Tsch")
                                .AddConstructor<PathMobility>()
                                .AddAttribute("Paths",
                                              "node,seconds,x,y and perhaps z, with ; between them",
                                              StringValue(""),
                                              MakeStringAccessor(&PathMobility::m_paths),
                                              MakeStringChecker());
        return tid;
    }

    std::vector<uint32_t> GetNodes(const Network& network) const override
    {
        std::vector<uint32_t> nodes;
        for (const auto& [node, path] : Read(network))
        {
            nodes.push_back(node);
        }
        return nodes;
    }

    Ptr<MobilityModel> MakeModel(const Network& network, uint32_t node, int64_t) const override
    {
        if (m_read.empty())
        {
            m_read = Read(network);
        }
        const std::vector<Waypoint>& path = m_read.at(node);
        const auto model = CreateObject<WaypointMobilityModel>();
        if (path[0].time > Simulator::Now())
        {
            model->AddWaypoint({Simulator::Now(), network.positions[node]});
        }
        for (const Waypoint& waypoint : path)
        {
            model->AddWaypoint(waypoint);
        }
        return model;
    }

  private:
    std::map<uint32_t, std::vector<Waypoint>> Read(const Network& network) const
    {
        const std::string key = "mobility.paths";
        std::map<uint32_t, std::vector<Waypoint>> paths;
        for (const std::string& text : Split(m_paths, ';'))
        {
            const auto fields = SplitNames(text);
            if (fields.size() != 4 && fields.size() != 5)
            {
                throw ConfigError(key, "'", text, "' must give a node, a time, x and y");
            }
            const uint32_t node = network.Find(fields[0], key);
            auto& path = paths[node];
            const double lastZ = path.empty() ? network.positions[node].z : path.back().position.z;
            const Waypoint next(Seconds(std::stod(fields[1])),
                                {std::stod(fields[2]),
                                 std::stod(fields[3]),
                                 fields.size() > 4 ? std::stod(fields[4]) : lastZ});
            if (!path.empty() && next.time <= path.back().time)
            {
                throw ConfigError(key, "the times of node ", fields[0], " must rise");
            }
            path.push_back(next);
        }
        return paths;
    }

    std::string m_paths;                                      ///< as the attribute describes
    mutable std::map<uint32_t, std::vector<Waypoint>> m_read; ///< from it, once
};

NS_OBJECT_ENSURE_REGISTERED(WaypointMobility);
NS_OBJECT_ENSURE_REGISTERED(PathMobility);

} // namespace ns3::tsch
