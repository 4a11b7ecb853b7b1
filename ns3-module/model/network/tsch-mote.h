// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_MOTE_H
#define TSCH_MOTE_H

#include "ns3/object-factory.h"
#include "ns3/tsch-forwarder.h"
#include "ns3/tsch-join-agent.h"
#include "ns3/tsch-scheduling-function.h"
#include "ns3/tsch-sync.h"

namespace ns3::tsch
{

/// One node's whole stack. It joins, leaves, fails and restarts, and keeps its layers in step.
class Mote : public Object, public SyncUser
{
  public:
    /// What the nodes of a network are made from.
    struct Recipe
    {
        std::function<Ptr<SchedulingFunction>()> makeScheduling; ///< for each join
        ObjectFactory routing;                                   ///< for each join
        bool isRouted;      ///< whether routing chooses parents as the network runs
        bool knowsChildren; ///< whether routing tells of them
        std::shared_ptr<const RoutingTree> tree;               ///< the topology's
        std::shared_ptr<const std::vector<uint64_t>> ids;      ///< by address, for hashes
        std::shared_ptr<detail::LinkDirectory> links;          ///< has the selectors
        std::shared_ptr<const std::vector<uint64_t>> eui64s{}; ///< by address
        bool needsJoin{false}; ///< whether a node that has scanned must ask for its keys
    };

    /// The counters that a node keeps in flash, so that its messages count as new after a restart.
    struct Counters
    {
        uint8_t pathSequence{239}; ///< of RPL's DAOs, which start at 240
        uint8_t daoTrigger{239};   ///< RPL's DTSN, which does too
    };

    /// Signature of the Change trace source.
    typedef void (*ChangeTracedCallback)(const Mote& mote);

    /// @return the object TypeId
    static TypeId GetTypeId();

    Mote(Ptr<Mac> mac, Ptr<Sync> sync, std::shared_ptr<const Recipe> recipe);

    /// Tells a gateway of the others, with which it shares time and a wire.
    void Wire(std::vector<Mote*> gateways);

    /// @return the other gateways that are running, if this is one
    std::vector<Mote*> GetRunningPeers() const;

    /// Seeds all of its draws, before Start().
    void Seed(uint64_t seed);

    /// Gives it power for the first time.
    void Start();

    /// Takes its power, and with that all that it knows and holds, once the slot under way ends.
    void Fail();

    /// Gives it power again. One that is running fails first.
    void Restart();

    /// Has it fail for good, as its battery is empty. Restart() does nothing from then on.
    void Die();

    /// @return when Die() was called
    std::optional<Time> GetDeath() const;

    Mac& GetMac() const;
    Sync& GetSync() const;
    Forwarder& GetForwarder() const;
    const NodeProfile& GetProfile() const;

    /// @return null unless it has the network's time, and its keys
    const Routing* GetRouting() const;
    Routing* GetRouting();

    /// @return its next hop up, or NO_ADDRESS
    uint16_t GetParent() const;

    /// @return whether it has the network's time and, unless it is a gateway, a parent
    bool IsJoined() const;

    /// @return whether it has the network's time, and waits for the answer to its request to join
    bool IsPledge() const;

    /// @name For its Routing
    /// @{
    void SetParent(uint16_t parent);
    void ConfirmParent();
    void AddChild(uint16_t child);
    void RemoveChild(uint16_t child);
    void NoteGateway(uint16_t neighbor) override;
    Counters& GetCounters();
    /// @}

  private:
    void DoDispose() override;
    void NoteJoined() override;
    void NoteLeaving() override;
    void NoteTimeSource(uint16_t neighbor) override;
    double GetBeaconSpacingS() const override;
    void PowerUp(bool isFirstBoot);
    void StartRouting();
    void DropLayers();

    Ptr<Mac> m_mac;                         ///< with its Forwarder
    Ptr<Sync> m_sync;                       ///< keeps its time
    Ptr<SchedulingFunction> m_scheduling;   ///< null unless it has time
    Ptr<Routing> m_routing;                 ///< null unless it has time
    std::shared_ptr<const Recipe> m_recipe; ///< of the last two
    uint16_t m_lastParent{NO_ADDRESS};      ///< the present one, or the one that it has lost
    std::unique_ptr<detail::JoinAgent> m_joinAgent; ///< null unless nodes must ask to join
    bool m_hasKeys{true};                           ///< which it keeps until it fails
    Counters m_counters;                            ///< which outlast a failure
    std::vector<Mote*> m_peers;                     ///< at a gateway, the others
    std::optional<Time> m_death;                    ///< when its battery ran out
    FastRandom m_seeds;                             ///< of their draws
    TracedCallback<const Mote&> m_changeTrace;      ///< of its state or parent
};

} // namespace ns3::tsch

#endif // TSCH_MOTE_H
