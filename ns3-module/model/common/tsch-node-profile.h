// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_NODE_PROFILE_H
#define TSCH_NODE_PROFILE_H

#include "ns3/tsch-chip.h"

#include <optional>
#include <string>

namespace ns3::tsch
{

/// What sets one node apart from the others. What it leaves unset is the same as everybody's.
struct NodeProfile
{
    /// A node's part in the routes.
    enum Role
    {
        ROUTER, ///< it may relay
        ROOT,   ///< it is a gateway
        LEAF    ///< it never relays, and so advertises nothing
    };

    bool IsRoot() const
    {
        return role == ROOT;
    }

    bool IsLeaf() const
    {
        return role == LEAF;
    }

    /// @return whether its signals are stronger or weaker than everybody's, either way
    bool HasOwnRadio() const
    {
        return chip || txPowerDbm || antennaGainDb != 0;
    }

    std::string name{};                 ///< what users call it
    Role role{ROUTER};                  ///< its part in the routes
    std::optional<Chip::Kind> chip{};   ///< its transceiver
    std::optional<double> txPowerDbm{}; ///< at its antenna's port
    double antennaGainDb{0};            ///< in every direction, for sending and receiving
    std::optional<bool> isOnMains{};    ///< if so, it has no battery
    std::optional<double> batteryMah{}; ///< the usable charge of its battery
};

} // namespace ns3::tsch

#endif // TSCH_NODE_PROFILE_H
