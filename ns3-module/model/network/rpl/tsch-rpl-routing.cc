// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/log.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-rpl-neighbors.h"
#include "ns3/tsch-rpl-routes.h"
#include "ns3/tsch-trickle.h"

#include <algorithm>

namespace ns3::tsch
{

using namespace detail;

NS_LOG_COMPONENT_DEFINE("TschRpl");

/// RPL (RFC 6550) with Contiki-NG's timers. Several gateways are one virtual root of one DODAG.
/// docs/network.md has its rules.
class RplRouting : public Routing, public RplSettings
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    bool IsStatic() const override
    {
        return false;
    }

    bool KnowsChildren() const override
    {
        return mode == STORING;
    }

    bool HasRoutesDown() const override
    {
        return mode != NO_ROUTES_DOWN;
    }

    bool HasRefusedRoute() const override
    {
        return m_routes && m_routes->HasRefused();
    }

    std::vector<std::string> GetWarnings(uint32_t nodes) const override
    {
        if (HasRoutesDown() && daoPeriodS >= lifetimeS)
        {
            return {"routing.dao_period is no shorter than route_lifetime, so routes down lapse "
                    "between DAOs"};
        }
        if (!HasRoutesDown() || nodes <= mostRoutes.value_or(nodes))
        {
            return {};
        }
        return {Concat("a gateway has room for ",
                       *mostRoutes,
                       " routes, and there are ",
                       nodes,
                       " nodes; the others get no packets down",
                       hasDaoAcks ? " and no DAO-ACK, so they keep giving up their parents" : "")};
    }

    uint32_t GetHeaderBytes(uint32_t hopsDown) const override
    {
        return HEADER_BYTES + (mode != NON_STORING || hopsDown == 0 ? 0 : 2 * (hopsDown - 1));
    }

    double GetJoinMetricStep(double etx) const override
    {
        return 1.0 * RplNeighbors(*this).GetRankIncrease(etx) / GetRankStep();
    }

    Obstacle GetObstacle() const override
    {
        return m_neighbors->HasBadLink() ? Obstacle::BAD_LINKS
               : m_lacksAnswer           ? Obstacle::NO_ANSWER
                                         : Obstacle::NO_OFFER;
    }

    void Start() override;
    uint16_t Route(Datagram& datagram, uint16_t from) override;
    void Receive(const Datagram& datagram, uint16_t from) override;
    void NoteResult(const Datagram& datagram,
                    uint16_t neighbor,
                    uint32_t attempts,
                    bool acked) override;

  private:
    static constexpr uint32_t HEADER_BYTES = 2; ///< the sender's rank and a hop limit

    void DoDispose() override;

    /// Asks the nodes below for new DAOs, with its next DIOs.
    void TriggerDaos();

    /// A node's frame has come up from a neighbour, so neither may become the parent.
    void NoteBelow(uint16_t origin, uint16_t from);

    uint16_t RouteDown(Datagram& datagram, uint16_t from);

    /// @return at a root, the way down for a packet or for another protocol's message
    Ptr<const SourceRoute> MakeSourceRoute(const Datagram& datagram) const;
    void ReceiveDio(const Dio& dio, uint16_t from);
    void ReceiveDao(const Dao& dao, uint16_t from);
    void ReceiveDis(const Datagram& dis, uint16_t from);

    /// Sends the DIO that Trickle calls for.
    void Advertise();
    void SendDio(uint16_t neighbor);

    /// Sends a neighbour a frame to measure the link: a DIO, or from a leaf a DIS.
    void SendProbe(uint16_t neighbor);

    /// @return the routes of the other gateways that are running, if this is one
    std::vector<RplRoutes*> FindPeers() const;
    void Solicit();
    void Probe();

    /// Takes the best parent, and the rank that follows from it.
    void Reconsider();
    void ChangeParent(uint16_t parent);
    void NoteDaoOutcome(bool isAnswered);
    void ResetTrickle();
    void TellSync();

    uint32_t m_rankStep{0};                   ///< MinHopRankIncrease, in effect
    DodagSettings m_dodag;                    ///< as its messages state them
    uint16_t m_rank{INFINITE_RANK};           ///< the node's
    uint16_t m_lowestRank{INFINITE_RANK};     ///< since it last had no parent
    uint16_t m_advertisedRank{INFINITE_RANK}; ///< in its last DIO to all
    uint16_t m_toProbe{NO_ADDRESS};           ///< a would-be parent
    bool m_lacksAnswer{false};                ///< its last DAO was given up

    bool m_isReachable{false}; ///< a DAO of its own has been answered, so it may advertise
    std::optional<RplNeighbors> m_neighbors; ///< would-be parents
    std::optional<RplRoutes> m_routes;       ///< down
    std::optional<Trickle> m_trickle;        ///< of its DIOs
    Alarm m_disAlarm;                        ///< while it has no parent
    Alarm m_forgetAlarm;                     ///< for its neighbours, while it has no parent
    Alarm m_loopAlarm;                       ///< to leave a parent that sends up through it
    Alarm m_probeAlarm;                      ///< for the next routine probe
    Alarm m_urgentAlarm;                     ///< for the probe of m_toProbe
};

NS_OBJECT_ENSURE_REGISTERED(RplRouting);

TypeId
RplRouting::GetTypeId()
{
    static TypeId tid = AddAttributes(TypeId("ns3::tsch::RplRouting")
                                          .SetParent<Routing>()
                                          .SetGroupName("Tsch")
                                          .AddConstructor<RplRouting>());
    return tid;
}

void
RplRouting::Start()
{
    m_rankStep = GetRankStep();
    TriggerDaos(); // so that its children notice a restart
    m_dodag = MakeDodagSettings();
    m_neighbors.emplace(*this);
    m_routes.emplace(*m_mote,
                     *this,
                     RplRoutes::Callbacks{[this](bool isAnswered) { NoteDaoOutcome(isAnswered); },
                                          [this] { return FindPeers(); }},
                     m_random.GetBits());
    m_trickle.emplace(
        Trickle::Settings{dioShortestS, dioDoublings, IsRoot() ? 0 : dioRedundancy},
        m_random.GetBits(),
        [this] { Advertise(); },
        [this](double) { TellSync(); });
    if (IsRoot())
    {
        m_rank = m_rankStep;
        m_isReachable = true;
        m_trickle->Reset();
        return;
    }
    m_disAlarm.Set(firstDisS * m_random.GetUniform(), [this] { Solicit(); });
    if (probes)
    {
        m_probeAlarm.Set(probingPeriodS * m_random.GetBetween(0.5, 1.5), [this] { Probe(); });
    }
}

void
RplRouting::DoDispose()
{
    m_routes.reset();
    m_trickle.reset();
    for (Alarm* alarm : {&m_disAlarm, &m_forgetAlarm, &m_loopAlarm, &m_probeAlarm, &m_urgentAlarm})
    {
        alarm->Cancel();
    }
    Routing::DoDispose();
}

void
RplRouting::TriggerDaos()
{
    m_mote->GetCounters().daoTrigger = Increment(m_mote->GetCounters().daoTrigger);
    if (m_trickle)
    {
        m_trickle->Insist();
    }
}

void
RplRouting::NoteBelow(uint16_t origin, uint16_t from)
{
    m_neighbors->NoteBelow(origin, GetNowS() + lifetimeS);
    m_neighbors->NoteBelow(from, GetNowS() + lifetimeS);
    if (from == m_mote->GetParent())
    {
        NS_LOG_INFO(m_mac->Name(m_self)
                    << " finds that its parent, " << m_mac->Name(from) << ", sends up through it");
        m_neighbors->Get(from).rank = INFINITE_RANK;
        m_loopAlarm.Set(0, [this] { Reconsider(); }); // not at once, as a packet may be on its way
    }
}

void
RplRouting::TellSync()
{
    const double intervalS = m_trickle->GetIntervalS() > 0 ? m_trickle->GetIntervalS() : HUGE_VAL;
    m_mote->GetSync().Advertise(m_rank / m_rankStep - 1, m_rank == INFINITE_RANK ? 0 : intervalS);
}

void
RplRouting::ResetTrickle()
{
    if (m_isReachable && !IsLeaf())
    {
        m_trickle->Reset();
    }
}

void
RplRouting::SendProbe(uint16_t neighbor)
{
    if (IsLeaf())
    {
        m_mac->SendControl(Content::DIS, Create<FrameBody>(DIS_BYTES), neighbor);
    }
    else
    {
        SendDio(neighbor);
    }
}

std::vector<RplRoutes*>
RplRouting::FindPeers() const
{
    std::vector<RplRoutes*> peers;
    for (Mote* gateway : m_mote->GetRunningPeers())
    {
        peers.push_back(&*static_cast<RplRouting*>(gateway->GetRouting())->m_routes);
    }
    return peers;
}

void
RplRouting::Advertise()
{
    if (!m_isReachable)
    {
        return;
    }
    SendDio(BROADCAST_ADDRESS);
    if (IsRoot() && asksWithEachDio)
    {
        TriggerDaos();
    }
}

void
RplRouting::SendDio(uint16_t neighbor)
{
    if (IsLeaf())
    {
        return;
    }
    m_advertisedRank = neighbor == BROADCAST_ADDRESS ? m_rank : m_advertisedRank;
    m_mac->SendControl(Content::DIO,
                       Create<Dio>(m_dodag, m_rank, m_mote->GetCounters().daoTrigger),
                       neighbor);
}

void
RplRouting::Solicit()
{
    m_mac->SendControl(Content::DIS, Create<FrameBody>(DIS_BYTES), BROADCAST_ADDRESS);
    // Nothing else would show that a link which was given up has got better.
    if (const uint16_t cheapest = m_neighbors->PickCheapest(); probes && cheapest != NO_ADDRESS &&
                                                               m_toProbe == NO_ADDRESS &&
                                                               m_mac->GetQueueLength(cheapest) == 0)
    {
        SendProbe(cheapest);
    }
    m_disAlarm.Set(disPeriodS * m_random.GetBetween(0.5, 1.5), [this] { Solicit(); });
}

void
RplRouting::Probe()
{
    if (const uint16_t stale = m_neighbors->PickToProbe(m_mote->GetParent(), m_random, GetNowS());
        stale != NO_ADDRESS)
    {
        SendProbe(stale);
    }
    m_probeAlarm.Set(probingPeriodS * m_random.GetBetween(0.5, 1.5), [this] { Probe(); });
}

void
RplRouting::Receive(const Datagram& datagram, uint16_t from)
{
    const FrameBody* body = PeekPointer(datagram.body);
    switch (datagram.content)
    {
    case Content::DIS:
        ReceiveDis(datagram, from);
        break;
    case Content::DIO:
        ReceiveDio(*static_cast<const Dio*>(body), from);
        break;
    case Content::DAO:
        ReceiveDao(*static_cast<const Dao*>(body), from);
        break;
    case Content::DAO_ACK:
        m_routes->ReceiveAck(*static_cast<const DaoAck*>(body));
        break;
    default:
        break;
    }
}

void
RplRouting::ReceiveDis(const Datagram& dis, uint16_t from)
{
    if (dis.destination != BROADCAST_ADDRESS) // by RFC 6550, 8.3, it alone gets a DIO
    {
        if (m_mac->GetQueueLength(from) == 0 && m_isReachable)
        {
            SendDio(from);
        }
    }
    else if (from == m_mote->GetParent()) // only a node without a parent asks all
    {
        m_neighbors->Get(from).rank = INFINITE_RANK;
        Reconsider();
    }
    else if (m_rank != INFINITE_RANK)
    {
        ResetTrickle();
    }
}

void
RplRouting::ReceiveDao(const Dao& dao, uint16_t from)
{
    m_routes->ReceiveDao(dao, from);
    dao.isWithdrawal ? m_neighbors->NoteBelow(dao.target, 0) : NoteBelow(dao.target, from);
}

void
RplRouting::ReceiveDio(const Dio& dio, uint16_t from)
{
    NS_LOG_DEBUG(m_mac->Name(m_self)
                 << " gets a DIO of rank " << dio.rank << " from " << m_mac->Name(from));
    if (IsRoot())
    {
        return;
    }
    if (dio.rank == m_rankStep)
    {
        m_mote->NoteGateway(from);
    }
    if (dio.rank != INFINITE_RANK)
    {
        m_trickle->NoteConsistent();
    }
    if (!m_neighbors->Admit(from, dio.rank, m_mote->GetParent(), m_mote->GetForwarder().children))
    {
        return;
    }
    RplNeighbors::Entry& entry = m_neighbors->Get(from);
    entry.rank = dio.rank;
    if (std::exchange(entry.daoTrigger, dio.daoTrigger) != dio.daoTrigger && HasRoutesDown() &&
        from == m_mote->GetParent())
    {
        TriggerDaos();
        m_routes->Refresh();
        if (hurriesDaos && (mode == NON_STORING || !m_mote->GetForwarder().children.empty()))
        {
            ResetTrickle();
        }
    }
    Reconsider();
}

void
RplRouting::NoteResult(const Datagram& datagram, uint16_t neighbor, uint32_t attempts, bool acked)
{
    if (IsRoot())
    {
        return;
    }
    const auto* dao = datagram.content == Content::DAO
                          ? static_cast<const Dao*>(PeekPointer(datagram.body))
                          : nullptr;
    if (dao && !dao->isWithdrawal && neighbor == m_mote->GetParent())
    {
        m_routes->NoteDeparture(*dao);
        if (acked)
        {
            m_mote->ConfirmParent();
        }
    }

    m_neighbors->NoteResult(neighbor, attempts, acked, GetNowS());
    if (!acked)
    {
        NS_LOG_INFO(m_mac->Name(m_self)
                    << " has lost a " << GetName(datagram.content) << " frame to "
                    << m_mac->Name(neighbor) << ", and that link's ETX is now "
                    << m_neighbors->GetEtx(neighbor));
    }
    Reconsider();
}

void
RplRouting::Reconsider()
{
    const auto [parent, toProbe] =
        m_neighbors->Choose(m_mote->GetParent(), m_lowestRank, GetNowS());
    m_toProbe = toProbe;
    if (toProbe != NO_ADDRESS && !m_urgentAlarm.IsSet())
    {
        m_urgentAlarm.Set(urgentProbingS * m_random.GetUniform(), [this] {
            if (m_toProbe != NO_ADDRESS && m_mac->GetQueueLength(m_toProbe) == 0)
            {
                SendProbe(m_toProbe);
            }
        });
    }
    m_rank =
        parent == NO_ADDRESS ? INFINITE_RANK : m_neighbors->GetRankVia(m_neighbors->Get(parent));
    m_lowestRank = std::min(m_lowestRank, m_rank);
    if (parent != m_mote->GetParent())
    {
        ChangeParent(parent);
    }
    else if (parent != NO_ADDRESS && m_advertisedRank != INFINITE_RANK &&
             std::abs(m_rank - m_advertisedRank) > 4 * static_cast<int>(m_rankStep))
    {
        m_advertisedRank = m_rank;
        ResetTrickle();
    }
    TellSync();
}

void
RplRouting::ChangeParent(uint16_t parent)
{
    constexpr double FORGET_AFTER_S = 300;
    const uint16_t former = m_mote->GetParent();
    NS_LOG_INFO(m_mac->Name(m_self) << " changes its parent from " << m_mac->Name(former) << " to "
                                    << m_mac->Name(parent) << ", at rank " << m_rank
                                    << " and a lowest of " << m_lowestRank);
    m_mote->SetParent(parent);
    m_routes->ChangeParent(former);
    if (parent == NO_ADDRESS)
    {
        // Local repair: the nodes below are told to look elsewhere, and it starts afresh.
        m_neighbors->ForgetFrom(std::exchange(m_lowestRank, INFINITE_RANK) + m_rankStep);
        m_isReachable &= repair == POISON || !HasRoutesDown();
        if (m_isReachable)
        {
            SendDio(BROADCAST_ADDRESS);
        }
        ResetTrickle();
        m_disAlarm.Set(repair == POISON ? dioShortestS * m_random.GetBetween(1, 2)
                                        : disPeriodS * m_random.GetBetween(0.5, 1.5),
                       [this] { Solicit(); });
        m_forgetAlarm.Set(FORGET_AFTER_S, [this] { m_neighbors->Clear(); });
        return;
    }
    m_disAlarm.Cancel();
    m_forgetAlarm.Cancel();
    m_neighbors->NoteBelow(parent, 0);
    // In storing mode the routes to all nodes below must move too.
    const bool hasSubtree = !m_mote->GetForwarder().children.empty();
    if (hasSubtree)
    {
        TriggerDaos();
    }
    m_isReachable |= !hasDaoAcks || !HasRoutesDown(); // as no answer will come
    if (hasSubtree || former == NO_ADDRESS || advertisesMoves)
    {
        ResetTrickle();
    }
}

void
RplRouting::NoteDaoOutcome(bool isAnswered)
{
    m_lacksAnswer = !isAnswered;
    if (!isAnswered)
    {
        NS_LOG_INFO(m_mac->Name(m_self) << " got no DAO-ACK, and gives up its parent");
        m_neighbors->Get(m_mote->GetParent()).rank = INFINITE_RANK;
        if (repair == SILENT)
        {
            m_neighbors->ForgetFrom(0);
        }
        Reconsider();
    }
    else if (!std::exchange(m_isReachable, true))
    {
        ResetTrickle();
    }
}

uint16_t
RplRouting::Route(Datagram& datagram, uint16_t from)
{
    if (from == NO_ADDRESS)
    {
        datagram.goesDown = datagram.hasRankError = false;
        datagram.body = datagram.payload ? nullptr : datagram.body;
    }
    else if (datagram.hops >= hopLimit)
    {
        return NO_ADDRESS;
    }
    else if (!datagram.goesDown && datagram.senderRank < m_rank)
    {
        // One sender with a stale rank is forgiven. Two are taken for a loop.
        if (m_mac->GetQueueLength(from) == 0)
        {
            SendDio(from);
        }
        if (std::exchange(datagram.hasRankError, true) && dropsLoops)
        {
            ResetTrickle();
            return NO_ADDRESS;
        }
    }
    if (from != NO_ADDRESS && !datagram.goesDown && mode != STORING)
    {
        NoteBelow(datagram.origin, from); // in storing mode, DAOs tell it
    }
    datagram.routingBytes = HEADER_BYTES;
    datagram.senderRank = m_rank;
    return datagram.destination == ANY_GATEWAY ? m_mote->GetParent() : RouteDown(datagram, from);
}

Ptr<const SourceRoute>
RplRouting::MakeSourceRoute(const Datagram& datagram) const
{
    // Another gateway may have tried before.
    const auto* earlier = dynamic_cast<const SourceRoute*>(PeekPointer(datagram.body));
    const Ptr<const FrameBody> message = earlier ? earlier->message : datagram.body;
    const auto route =
        Create<SourceRoute>(message ? message->size : 0, m_routes->FindPath(datagram.destination));
    route->message = message;
    return route;
}

uint16_t
RplRouting::RouteDown(Datagram& datagram, uint16_t from)
{
    if (mode == STORING)
    {
        const uint16_t child = m_routes->FindChild(datagram.destination);
        if (child == NO_ADDRESS && !datagram.goesDown)
        {
            return m_mote->GetParent();
        }
        if (child == NO_ADDRESS)
        {
            m_routes->Disown(datagram.destination, from);
        }
        datagram.goesDown = true;
        return child;
    }
    if (IsRoot())
    {
        datagram.goesDown = true;
        if (datagram.content != Content::DAO_ACK) // which is made with its route
        {
            datagram.body = MakeSourceRoute(datagram);
        }
        if (!m_mac->Fits(datagram))
        {
            return NO_ADDRESS;
        }
    }
    if (!datagram.goesDown)
    {
        return m_mote->GetParent();
    }
    const auto& path = static_cast<const SourceRoute&>(*datagram.body).path;
    const size_t next = IsRoot() ? 0 : std::ranges::find(path, m_self) - path.begin() + 1;
    return next < path.size() ? path[next] : NO_ADDRESS;
}

} // namespace ns3::tsch
