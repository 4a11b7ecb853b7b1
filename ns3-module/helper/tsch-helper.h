// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_HELPER_H
#define TSCH_HELPER_H

#include "ns3/propagation-loss-model.h"
#include "ns3/spectrum-channel.h"
#include "ns3/tsch-assembly.h"
#include "ns3/tsch-node-group.h"

namespace ns3::tsch
{

class Premises;
class SpectrumMedium;

/**
 * Builds one TSCH network. By default that is the paper's: 30 random nodes, the multi-offset
 * schedule, the collision radio and AFF-OTS, with no traffic and no interference.
 */
class TschHelper
{
  public:
    /// Random streams that one network takes, from its first.
    static constexpr int64_t STREAM_COUNT = 1000000;

    TschHelper();

    /// @param factory of a Topology
    void SetTopology(const ObjectFactory& factory);

    /// @param factory of a SchedulingFunction, such as a central Scheduler
    void SetScheduler(const ObjectFactory& factory);

    /// @param make returns a new function for each node, and one more for the whole network
    void SetSchedulerMaker(std::function<Ptr<SchedulingFunction>()> make);

    /// @param factory of each node's Routing
    void SetRouting(const ObjectFactory& factory);

    /// @param factory of each node's Sync
    void SetSync(const ObjectFactory& factory);

    /// @param factory of the Headers of all packets
    void SetHeaders(const ObjectFactory& factory);

    /// @param factory of the network's Security
    void SetSecurity(const ObjectFactory& factory);

    /// @param factory of a Mobility
    void SetMobility(const ObjectFactory& factory);

    /// Puts the radios on your own spectrum channel, with its models of loss and delay.
    void SetChannel(Ptr<SpectrumChannel> channel);

    /// Has the spectrum radio use your own model instead of its options. Several add up.
    void AddPropagationLossModel(Ptr<PropagationLossModel> loss);

    /// Sets the distance within which your own nodes are neighbours, 50 m by default.
    void SetRange(double metres);

    /// Makes so many of your own nodes gateways, from the first on. By default that is one.
    void SetGatewayCount(uint32_t count);

    /// @param factory of a NodeGroup; where two set the same for a node, the later wins
    void AddNodeGroup(const ObjectFactory& factory);

    /// @param factory of a Medium
    void SetMedium(const ObjectFactory& factory);

    /// Puts the network on a site. Call it after SetMedium(), and before AddInterference().
    void SetSite(Ptr<Premises> site);

    /// @param factory of each node's Mac
    void SetMac(const ObjectFactory& factory);

    /// @param factory of a Traffic; leave it out where applications send
    void SetTraffic(const ObjectFactory& factory);

    /// @param factory of a further flow
    void AddTraffic(const ObjectFactory& factory);

    /// @param factory of each link's ChannelSelector
    void SetSelector(const ObjectFactory& factory);

    /// @param make returns a new selector for each link
    void SetSelectorMaker(std::function<Ptr<ChannelSelector>()> make);

    /// Adds an interferer, once SetMedium() has been called if it is to be. Throws a ConfigError.
    void AddInterference(Ptr<Interference> interference);

    /**
     * Sets the first random stream: by default 0 for a simulation's first network, STREAM_COUNT for
     * its second, and so on. Each part has its own fixed streams, so a run
     * meets the same network, traffic and interference whatever the selector.
     */
    void SetFirstStream(int64_t stream);

    /**
     * The same in ns-3's words. After Install(NodeContainer) it still works until the simulator
     * runs, unless the layout was drawn. Otherwise it then throws a ConfigError.
     * @return STREAM_COUNT
     */
    int64_t AssignStreams(int64_t stream);

    /// Lays out and schedules the network without touching the simulator. Throws a ConfigError.
    Plan MakePlan();

    /// @return what may surprise a user about a plan of this helper
    std::vector<std::string> GetWarnings(const Plan& plan) const;

    /// Creates the nodes and devices, and starts the network. Throws a ConfigError.
    Installation Install();

    /**
     * Gives your own nodes their devices. The gateways come first, and the tree follows from their
     * positions unless a topology is set. Without a Traffic, cells lead both ways. Throws a
     * ConfigError.
     */
    Installation Install(NodeContainer nodes);

    Ptr<Medium> GetMedium() const;

    const std::vector<Ptr<Traffic>>& GetFlows() const
    {
        return m_parts.flows;
    }

    SlotTemplate GetTemplate() const;

    /// Throws a ConfigError if the medium or a recording is not defined for so many slots.
    void CheckDuration(uint64_t slots) const;

    /// @return the frames of a packet with this payload, between neighbours or between two relays
    uint32_t CountFrames(uint32_t payloadBytes, bool isRelayed) const;

    /// @return the most packets that any node of a plan can hold for one neighbour
    uint32_t GetLongestQueue(const Plan& plan) const;

  private:
    Plan MakePlan(Topology& topology, bool isTwoWay);

    int64_t GetFirstStream() const;

    /// @return the medium, which becomes the spectrum radio unless one was set
    SpectrumMedium& GetSpectrum();

    detail::Parts m_parts;                  ///< of the network
    Ptr<detail::Assembly> m_assembly;       ///< once it is installed
    std::optional<int64_t> m_firstStream;   ///< of this network, if set
    std::optional<double> m_range;          ///< for the user's nodes, if set
    std::optional<uint32_t> m_gatewayCount; ///< among the user's nodes, if set
    std::vector<Ptr<NodeGroup>> m_groups;   ///< as added
    bool m_hasTopology{false};              ///< of the user's choice
    bool m_hasMedium{false};                ///< of the user's choice
    bool m_hasOwnPaths{false};              ///< the medium has the user's channel or loss models
};

} // namespace ns3::tsch

#endif // TSCH_HELPER_H
