// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-scenario.h"

#include "ns3/string.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-link-budget.h"
#include "ns3/tsch-markov-interference.h"

#include <cstring>
#include <dlfcn.h>

namespace ns3::tsch
{

namespace
{

/// Loads the Wi-Fi stack where it is a library of its own, which spares other runs its start-up.
void
LoadWifiStack()
{
    TypeId known;
    if (!TypeId::LookupByNameFailSafe("ns3::tsch::WifiStackLink", &known) &&
        !dlopen("libtsch-wifi.so", RTLD_NOW | RTLD_GLOBAL))
    {
        throw ConfigError("interference.model", "cannot load the Wi-Fi stack: ", dlerror());
    }
}

void
SetAttribute(ObjectFactory& factory, const std::string& part, const std::string& line)
{
    const size_t equals = line.find('=');
    TypeId::AttributeInformation attribute;
    if (equals == std::string::npos ||
        !factory.GetTypeId().LookupAttributeByName(line.substr(0, equals), &attribute))
    {
        throw ConfigError(part, "unknown attribute in '", line, "'");
    }
    const auto value = attribute.checker->CreateValidValue(StringValue(line.substr(equals + 1)));
    if (!value)
    {
        throw ConfigError(part, "bad value in '", line, "'");
    }
    factory.Set(attribute.name, *value);
}

} // namespace

std::vector<Scenario::Section>
Scenario::Parse(const std::vector<std::string>& lines)
{
    std::vector<Section> sections;
    for (const std::string& line : lines)
    {
        const size_t space = line.find(' ');
        TypeId type;
        if (line.starts_with('[') && line.ends_with(']') &&
            TypeId::LookupByNameFailSafe(line.substr(space + 1, line.size() - space - 2), &type))
        {
            sections.push_back({line.substr(1, space - 1), ObjectFactory(type.GetName())});
        }
        else if (line.starts_with('[') || sections.empty())
        {
            throw ConfigError("", "expected [part TypeId], not '", line, "'");
        }
        else
        {
            SetAttribute(sections.back().factory, sections.back().part, line);
        }
        if (line == "Model=stack")
        {
            LoadWifiStack();
        }
    }
    return sections;
}

Scenario::Scenario(std::istream& text)
{
    std::vector<std::string> lines;
    for (std::string line; std::getline(text, line) && line != "---";)
    {
        if (!line.empty())
        {
            lines.push_back(line);
        }
    }
    const std::vector<Section> sections = Parse(lines);
    for (const auto& [part, factory] : sections)
    {
        if (part == "run")
        {
            m_experiment = factory.Create<Experiment>();
        }
        else if (part == "energy")
        {
            m_energy = factory.Create<EnergyModel>();
        }
        else if (part == "topology")
        {
            m_helper.SetTopology(factory);
        }
        else if (part == "nodes")
        {
            m_helper.AddNodeGroup(factory);
        }
        else if (part == "schedule")
        {
            m_helper.SetScheduler(factory);
        }
        else if (part == "traffic")
        {
            m_helper.AddTraffic(factory);
        }
        else if (part == "routing")
        {
            m_helper.SetRouting(factory);
        }
        else if (part == "headers")
        {
            m_helper.SetHeaders(factory);
        }
        else if (part == "security")
        {
            m_helper.SetSecurity(factory);
        }
        else if (part == "mobility")
        {
            m_helper.SetMobility(factory);
        }
        else if (part == "sync")
        {
            m_helper.SetSync(factory);
        }
        else if (part == "mac")
        {
            m_helper.SetMac(factory);
        }
        else if (part == "radio")
        {
            m_helper.SetMedium(factory);
        }
        else if (part == "site")
        {
            m_site = factory.Create<Premises>();
        }
        else if (part == "selector")
        {
            m_helper.SetSelector(factory);
        }
        else if (part != "interference" && part != "interference+" && part != "regime")
        {
            throw ConfigError("", "unknown part '", part, "'");
        }
    }
    if (m_site)
    {
        m_helper.SetSite(m_site);
        m_site->Configure();
    }
    AddInterferers(sections);
}

void
Scenario::AddInterferers(const std::vector<Section>& sections)
{
    uint32_t count = 0;
    for (auto section = sections.begin(); section != sections.end(); ++section)
    {
        if (!section->part.starts_with("interference"))
        {
            continue;
        }
        const auto interference = section->factory.Create<Interference>();
        const auto markov = DynamicCast<MarkovInterference>(interference);
        // An interferer does not know its place in the list, so its errors get that here.
        count += section->part == "interference";
        const std::string place = Concat("interference.", count - 1);
        std::string key = place;
        try
        {
            for (auto regime = section + 1;
                 markov && regime != sections.end() && regime->part == "regime";
                 ++regime)
            {
                key = Concat(place, ".regimes.", regime - section - 1);
                markov->AddRegime(regime->factory.Create<StationaryInterference>());
            }
            key = place;
            m_helper.AddInterference(interference);
        }
        catch (const ConfigError& error)
        {
            throw ConfigError(key + error.GetKey().substr(std::strlen("interference")),
                              error.what());
        }
    }
}

void
Scenario::SetSelectorMaker(std::function<ChannelSelector*()> make)
{
    m_helper.SetSelectorMaker([make] { return Ptr<ChannelSelector>(make()); });
}

Experiment&
Scenario::GetExperiment()
{
    return *m_experiment;
}

std::vector<std::string>
Scenario::Check()
{
    return m_experiment->Check(m_helper, *m_energy);
}

void
Scenario::WriteLinks(std::ostream& links)
{
    const Plan plan = m_helper.MakePlan();
    const Network& network = plan.network;
    const LinkBudget* budget = m_helper.GetMedium()->GetLinkBudget();
    const Adjacency& heard = budget ? *m_helper.GetMedium()->GetAudience() : network.neighbors;
    auto getDelivery = [&](uint32_t from, uint32_t to) {
        return budget ? budget->GetDelivery(from,
                                            to,
                                            network.positions[from],
                                            network.positions[to],
                                            plan.slotframe->hopping.GetAllChannels())
                      : 1;
    };
    ResultTables tables;
    for (uint32_t node = 0; node < network.GetSize(); ++node)
    {
        const NodeProfile& profile = network.profiles[node];
        tables.AddRow("nodes",
                      {{"node", profile.name},
                       {"role", std::string(GetName(profile.role))},
                       {"mains", profile.IsOnMains()},
                       {"sends",
                        std::ranges::binary_search(plan.sources, node) ||
                            std::ranges::binary_search(plan.sinks, node)}});
        for (uint32_t other : heard[node])
        {
            if (const double chance =
                    node < other ? getDelivery(node, other) * getDelivery(other, node) : 0;
                chance > 0.001)
            {
                tables.AddRow("links", {{"a", node}, {"b", other}, {"chance", chance}});
            }
        }
    }
    tables.WriteJson(links);
}

void
Scenario::WriteCrossings(std::istream& places, std::ostream& crossings) const
{
    for (Vector a, b; m_site && places >> a.x >> a.y >> a.z >> b.x >> b.y >> b.z;)
    {
        const detail::FloorPlan& plan = m_site->GetPlan();
        crossings << std::abs(plan.GetFloor(a.z) - plan.GetFloor(b.z));
        for (uint32_t wall : plan.FindCrossed(a, b))
        {
            crossings << ' ' << wall;
        }
        crossings << '\n';
    }
}

void
Scenario::Run(std::ostream& results)
{
    m_experiment->Run(m_helper, *m_energy).WriteJson(results);
}

} // namespace ns3::tsch
