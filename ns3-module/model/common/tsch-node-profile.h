// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_NODE_PROFILE_H
#define TSCH_NODE_PROFILE_H

#include "ns3/tsch-chip.h"

#include <optional>
#include <string>
#include <vector>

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

    /// @return whether it has no battery to run down, which a gateway has only if it is given one
    bool IsOnMains() const
    {
        return isOnMains.value_or(IsRoot());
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
    std::optional<bool> isOnMains{};    ///< whether it has no battery, if the user said
    std::optional<double> batteryMah{}; ///< the usable charge of its battery
    std::string type{};                 ///< a word of the user's for its kind; may be empty
    /// Attributes of its Mac with their values. Of two with one name the later counts.
    std::vector<std::pair<std::string, std::string>> macSettings{};
    bool isSource{true}; ///< whether a flow that names no sources includes it
};

/// @return what tables call a role
constexpr const char*
GetName(NodeProfile::Role role)
{
    return role == NodeProfile::ROOT ? "gateway" : role == NodeProfile::LEAF ? "leaf" : "router";
}

} // namespace ns3::tsch

#endif // TSCH_NODE_PROFILE_H
