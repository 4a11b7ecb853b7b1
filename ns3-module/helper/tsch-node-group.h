// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_NODE_GROUP_H
#define TSCH_NODE_GROUP_H

#include "ns3/object.h"
#include "ns3/tsch-network.h"

namespace ns3::tsch
{

/// Settings that some of a network's nodes have, in place of everybody's.
class NodeGroup : public Object
{
  public:
    /// What a group says of a property.
    enum Choice
    {
        UNCHANGED,
        NO,
        YES
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Writes its settings into its nodes' profiles. Throws a ConfigError.
    void Apply(Network& network) const;

  private:
    /// @return its nodes. Throws a ConfigError.
    std::vector<uint32_t> FindMembers(const Network& network) const;

    /// @return the attribute Mac as names and values. Throws a ConfigError.
    std::vector<std::pair<std::string, std::string>> ReadMacSettings() const;

    std::string m_ids;                     ///< names with commas between them
    std::string m_type;                    ///< encoded as a name is
    Choice m_mains;                        ///< whether its nodes have no battery
    Choice m_sends;                        ///< whether flows without sources include them
    Choice m_leaf;                         ///< whether they never relay
    int m_chip;                            ///< a Chip::Kind, or below 0 for none
    std::optional<double> m_batteryMah;    ///< of each
    std::optional<double> m_txPowerDbm;    ///< of each
    std::optional<double> m_antennaGainDb; ///< of each
    std::string m_mac;                     ///< as the attribute describes
    std::string m_key;                     ///< for errors
};

} // namespace ns3::tsch

#endif // TSCH_NODE_GROUP_H
