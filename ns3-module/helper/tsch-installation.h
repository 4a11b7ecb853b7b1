// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_INSTALLATION_H
#define TSCH_INSTALLATION_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/tsch-mote.h"
#include "ns3/tsch-slot-engine.h"

namespace ns3::tsch
{

/// A network that is laid out and scheduled, but not yet in the simulator.
struct Plan
{
    Network network;                ///< the nodes and their tree
    std::vector<uint32_t> sources;  ///< the nodes whose packets go up
    Ptr<const Slotframe> slotframe; ///< a central schedule's cells; none where nodes find their own
    std::vector<uint32_t> sinks{};  ///< the nodes to which packets go down
    std::vector<std::vector<uint32_t>> farEnds{}; ///< by flow
    bool isCentral{true};                         ///< whether slotframe has the cells
    bool isRouted{false};  ///< whether a protocol chooses the routes, instead of the tree
    bool hasMotion{false}; ///< whether a Mobility moves nodes
    std::vector<std::optional<double>> deadlinesS{}; ///< by flow
};

/// A network in the simulator. The simulator keeps its parts alive until it is destroyed.
struct Installation : Plan
{
    operator NetDeviceContainer() const
    {
        return devices;
    }

    NodeContainer nodes;                        ///< by node index, the gateways first
    NetDeviceContainer devices;                 ///< by node index
    std::vector<Ptr<Mac>> macs;                 ///< by node index
    Ptr<Medium> medium;                         ///< the radios and the air
    Ptr<SlotEngine> engine;                     ///< the clock
    std::vector<Ptr<Interference>> interferers; ///< as added
    std::vector<Ptr<Mote>> motes{};             ///< by node index
};

} // namespace ns3::tsch

#endif // TSCH_INSTALLATION_H
