// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_ASSEMBLY_H
#define TSCH_ASSEMBLY_H

#include "ns3/tsch-headers.h"
#include "ns3/tsch-installation.h"
#include "ns3/tsch-mobility.h"
#include "ns3/tsch-scheduler.h"
#include "ns3/tsch-security.h"
#include "ns3/tsch-topology.h"
#include "ns3/tsch-traffic.h"

namespace ns3::tsch
{

namespace detail
{

/// What a network is made of.
struct Parts
{
    // Where each part's random streams start.
    static constexpr int64_t TOPOLOGY_STREAM = 0;
    static constexpr int64_t FLOW_STREAMS = 1;
    static constexpr int64_t MOBILITY_STREAMS = 10000;
    static constexpr int64_t MOTE_STREAM = 99998;
    static constexpr int64_t PATH_STREAM = 99999;
    static constexpr int64_t UPLINK_STREAMS = 100000;
    static constexpr int64_t MEDIUM_STREAMS = 200000;
    static constexpr int64_t INTERFERER_STREAMS = 300000;
    static constexpr int64_t STREAMS_PER_INTERFERER = 1000;
    static constexpr int64_t OTHER_LINK_STREAMS = 500000;

    /// Sets format. Throws a ConfigError.
    void MakeFormat();

    /// @return a MAC that keeps room for all headers, on a way down of so many hops
    Ptr<Mac> MakeMac(uint32_t hopsDown, const NodeProfile& profile = {}) const;

    Ptr<Topology> topology;                                  ///< places the nodes
    Ptr<SchedulingFunction> scheduling;                      ///< answers for the whole network
    std::function<Ptr<SchedulingFunction>()> makeScheduling; ///< of each node's
    Ptr<Routing> routing;                                    ///< answers for the whole network
    ObjectFactory routingFactory;                            ///< of each node's
    ObjectFactory syncFactory;                               ///< of each node's
    ObjectFactory macFactory;                                ///< of each node's
    Ptr<Mobility> mobility;                                  ///< may be null
    Ptr<Medium> medium;                                      ///< carries the frames
    std::vector<Ptr<Traffic>> flows;                         ///< none where applications send
    std::function<Ptr<ChannelSelector>()> makeSelector;      ///< of each link's
    std::vector<Ptr<Interference>> interferers;              ///< as added
    std::shared_ptr<const LowpanCodec> codec;                ///< null for plain headers
    Ptr<Security> security;                                  ///< of frames and of joining
    std::shared_ptr<FrameFormat> format; ///< follows from those two; null for plain frames
    bool maySendFeedback{true};          ///< false if no selector is adaptive
    bool changesSequence{false};         ///< whether the selector is a SequenceSelector
};

/// @return how many hops the furthest sink of a plan is down the tree
uint32_t GetHopsDown(const Plan& plan);

/// Puts a planned network in the simulator.
class Assembly : public SimpleRefCount<Assembly>
{
  public:
    /// Gives the nodes their devices. Where there are none, it creates them.
    Assembly(Parts parts, Plan plan, NodeContainer nodes, int64_t firstStream);

    /// Fixes all random streams but those of the layout, before Start().
    void Seed(int64_t firstStream);

    /// Starts the interferers, the nodes and the traffic.
    void Start();

    bool HasStarted() const;
    const Installation& Get() const;

  private:
    void PlaceNodes(int64_t stream);
    void CreateMotes();

    /// Joins the gateways by their wire.
    void WireGateways();

    Ptr<ChannelSelector> MakeSelector(uint16_t sender, uint16_t receiver) const;

    /// Has the medium follow a node from now on.
    void NoteMotion(uint32_t node);
    void Dispose();

    Parts m_parts;                          ///< as the helper had them
    Installation m_installation;            ///< the result
    std::shared_ptr<Mote::Recipe> m_recipe; ///< of the nodes
    int64_t m_firstStream{0};               ///< of this network
    bool m_hasStarted{false};               ///< since Start()
    std::vector<uint32_t> m_moving;         ///< nodes that the medium follows
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_ASSEMBLY_H
