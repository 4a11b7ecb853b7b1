// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-node-group.h"

#include "ns3/enum.h"
#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-mac.h"
#include "ns3/tsch-numbers.h"

#include <algorithm>

namespace ns3::tsch
{

NS_OBJECT_ENSURE_REGISTERED(NodeGroup);

TypeId
NodeGroup::GetTypeId()
{
    auto choices = [] { return MakeEnumChecker(UNCHANGED, "unchanged", NO, "false", YES, "true"); };
    static TypeId tid =
        TypeId("ns3::tsch::NodeGroup")
            .SetParent<Object>()
            .SetGroupName("Tsch")
            .AddConstructor<NodeGroup>()
            .AddAttribute("Ids",
                          "The group's nodes. Without ids or type, all but the gateways",
                          StringValue(""),
                          MakeStringAccessor(&NodeGroup::m_ids),
                          MakeStringChecker())
            .AddAttribute("Type",
                          "Chooses the nodes of this type; beside ids, gives them this type",
                          StringValue(""),
                          MakeStringAccessor(&NodeGroup::m_type),
                          MakeStringChecker())
            .AddAttribute("Mains",
                          "Whether they have no battery to run down",
                          EnumValue(UNCHANGED),
                          MakeEnumAccessor<Choice>(&NodeGroup::m_mains),
                          choices())
            .AddAttribute("Battery",
                          "Usable charge of each one's battery [mAh]",
                          NumbersValue(),
                          MakeNumbersAccessor(&NodeGroup::m_batteryMah),
                          MakeRealsChecker(Shape::OPTIONAL, 1e-3, 1e7))
            .AddAttribute("Leaf",
                          "Whether they never relay, and so send no beacons or DIOs",
                          EnumValue(UNCHANGED),
                          MakeEnumAccessor<Choice>(&NodeGroup::m_leaf),
                          choices())
            .AddAttribute(
                "Sends",
                "Whether traffic that names no sources includes them; false for a pure relay",
                EnumValue(UNCHANGED),
                MakeEnumAccessor<Choice>(&NodeGroup::m_sends),
                choices())
            .AddAttribute("Chip",
                          "Their transceiver, which gives sensitivity, selectivity and currents",
                          EnumValue(-1),
                          MakeEnumAccessor<int>(&NodeGroup::m_chip),
                          MakeEnumChecker(-1,
                                          "unchanged",
                                          int{Chip::GENERIC},
                                          "generic",
                                          int{Chip::AT86RF231},
                                          "at86rf231",
                                          int{Chip::CC2538},
                                          "cc2538",
                                          int{Chip::CC2650},
                                          "cc2650",
                                          int{Chip::EFR32MG21},
                                          "efr32mg21",
                                          int{Chip::NRF52840},
                                          "nrf52840"))
            .AddAttribute("TxPower",
                          "Their transmit power [dBm]",
                          NumbersValue(),
                          MakeNumbersAccessor(&NodeGroup::m_txPowerDbm),
                          MakeRealsChecker(Shape::OPTIONAL, -60, 30))
            .AddAttribute("AntennaGain",
                          "Their antenna's gain in all directions, sending and receiving [dB]",
                          NumbersValue(),
                          MakeNumbersAccessor(&NodeGroup::m_antennaGainDb),
                          MakeRealsChecker(Shape::OPTIONAL, -40, 30))
            .AddAttribute("Mac",
                          "Attributes of their Mac, as name,value with ; between them",
                          StringValue(""),
                          MakeStringAccessor(&NodeGroup::m_mac),
                          MakeStringChecker())
            .AddAttribute("Key",
                          "What errors call the group",
                          StringValue("nodes"),
                          MakeStringAccessor(&NodeGroup::m_key),
                          MakeStringChecker());
    return tid;
}

std::vector<uint32_t>
NodeGroup::FindMembers(const Network& network) const
{
    if (!m_ids.empty())
    {
        return network.FindAll(SplitNames(m_ids), m_key + ".ids");
    }
    return m_type.empty() ? network.GetSensors()
                          : network.FindType(DecodeName(m_type), m_key + ".type");
}

std::vector<std::pair<std::string, std::string>>
NodeGroup::ReadMacSettings() const
{
    std::vector<std::pair<std::string, std::string>> settings;
    for (const std::string& text : Split(m_mac, ';'))
    {
        const auto fields = Split(text, ',');
        TypeId::AttributeInformation attribute;
        if (fields.size() != 2 || !Mac::GetTypeId().LookupAttributeByName(fields[0], &attribute) ||
            !attribute.checker->CreateValidValue(StringValue(fields[1])))
        {
            throw ConfigError(m_key + ".mac", "'", text, "' is no attribute of Mac with a value");
        }
        if (fields[0] == "SlotLength" || fields[0] == "RxWait" || fields[0] == "Feedback" ||
            fields[0] == "IdleIsLoss" || fields[0] == "Probes")
        {
            throw ConfigError(
                m_key + ".mac",
                "slot_length, rx_wait, feedback, idle_is_loss and probes must be the same at "
                "both ends of every link; set them in the scenario's mac");
        }
        settings.emplace_back(fields[0], fields[1]);
    }
    return settings;
}

void
NodeGroup::Apply(Network& network) const
{
    if (m_mains == YES && m_batteryMah)
    {
        throw ConfigError(m_key + ".battery",
                          "a node on mains has no battery; give one of the two");
    }
    const auto macSettings = ReadMacSettings();
    for (uint32_t node : FindMembers(network))
    {
        NodeProfile& profile = network.profiles[node];
        if (m_leaf == YES && profile.IsRoot())
        {
            throw ConfigError(m_key + ".leaf",
                              "node ",
                              profile.name,
                              " is a gateway, and so can be no leaf");
        }
        if (m_leaf != UNCHANGED && !profile.IsRoot())
        {
            profile.role = m_leaf == YES ? NodeProfile::LEAF : NodeProfile::ROUTER;
        }
        if (m_mains != UNCHANGED || m_batteryMah)
        {
            profile.isOnMains = m_mains == YES;
        }
        profile.isSource = m_sends == UNCHANGED ? profile.isSource : m_sends == YES;
        profile.type = m_type.empty() ? profile.type : DecodeName(m_type);
        profile.chip = m_chip < 0 ? profile.chip : static_cast<Chip::Kind>(m_chip);
        profile.batteryMah = m_batteryMah ? m_batteryMah : profile.batteryMah;
        profile.txPowerDbm = m_txPowerDbm ? m_txPowerDbm : profile.txPowerDbm;
        profile.antennaGainDb = m_antennaGainDb.value_or(profile.antennaGainDb);
        std::ranges::copy(macSettings, std::back_inserter(profile.macSettings));
    }
}

} // namespace ns3::tsch
