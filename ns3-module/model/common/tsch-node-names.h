// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_NODE_NAMES_H
#define TSCH_NODE_NAMES_H

#include "ns3/tsch-frame.h"
#include "ns3/tsch-node-profile.h"

#include <memory>

namespace ns3::tsch
{
namespace detail
{

/// What logs call the nodes of a network.
class NodeNames
{
  public:
    NodeNames() = default;

    explicit NodeNames(std::shared_ptr<const std::vector<NodeProfile>> profiles)
        : m_profiles(std::move(profiles))
    {
    }

    /// @return such as "node Pump 3", "all" or "nobody"
    std::string operator()(uint16_t address) const
    {
        if (address >= NO_ADDRESS)
        {
            return address == BROADCAST_ADDRESS ? "all" : "nobody";
        }
        return "node " + (m_profiles ? m_profiles->at(address).name : std::to_string(address));
    }

    /// @return a node's profile, or null where none were given
    const NodeProfile* FindProfile(uint16_t address) const
    {
        return m_profiles ? &(*m_profiles)[address] : nullptr;
    }

  private:
    std::shared_ptr<const std::vector<NodeProfile>> m_profiles; ///< by address; may be null
};

} // namespace detail
} // namespace ns3::tsch

#endif // TSCH_NODE_NAMES_H
