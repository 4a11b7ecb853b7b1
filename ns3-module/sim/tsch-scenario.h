// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SCENARIO_H
#define TSCH_SCENARIO_H

#include "ns3/tsch-experiment.h"
#include "ns3/tsch-premises.h"

#include <istream>

namespace ns3::tsch
{

/**
 * A run as text. Each part is a line "[part TypeId]" followed by lines "Attribute=value". The parts
 * are run, topology, schedule, routing, sync, mobility, mac, radio, site, selector and energy; any
 * number of nodes, traffic and interference; and regime (of the interference before it). A part
 * interference+ is a further radio of the entry before it. A line "---" ends a scenario. Nodes'
 * names are encoded as DecodeName() expects.
 */
class Scenario
{
  public:
    /// Reads up to the end or to "---". Throws a ConfigError, having read that far.
    explicit Scenario(std::istream& text);

    /// For a host program, such as Python, that makes the selectors itself.
    void SetSelectorMaker(std::function<ChannelSelector*()> make);

    Experiment& GetExperiment();

    /// @return the warnings. Throws a ConfigError.
    std::vector<std::string> Check();

    /// For each line of two places, writes the floors and the indices of the walls between them.
    void WriteCrossings(std::istream& places, std::ostream& crossings) const;

    /// Writes as JSON the nodes, and each link's chance of a frame and its ACK in clean air.
    void WriteLinks(std::ostream& links);

    /// Runs, and writes the result tables as JSON. Throws a ConfigError.
    void Run(std::ostream& results);

  private:
    /// One part of the text.
    struct Section
    {
        std::string part;      ///< such as "topology"
        ObjectFactory factory; ///< with the attributes set
    };

    static std::vector<Section> Parse(const std::vector<std::string>& lines);
    void AddInterferers(const std::vector<Section>& sections);

    TschHelper m_helper;                                      ///< builds the network
    Ptr<Premises> m_site;                                     ///< may be null
    Ptr<Experiment> m_experiment{CreateObject<Experiment>()}; ///< runs it
    Ptr<EnergyModel> m_energy{CreateObject<EnergyModel>()};   ///< prices it
};

} // namespace ns3::tsch

#endif // TSCH_SCENARIO_H
