// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/log.h"
#include "ns3/tsch-numbers.h"
#include "ns3/tsch-rpl-neighbors.h"
#include "ns3/tsch-rpl-routes.h"
#include "ns3/tsch-trickle.h"
#include "ns3/uinteger.h"

namespace ns3::tsch
{

using namespace detail;

NS_LOG_COMPONENT_DEFINE("TschRpl");

/// RPL (RFC 6550) with Contiki-NG's timers. Several gateways are one virtual root of one DODAG.
/// docs/network.md has its rules.
class RplRouting : public Routing
{
  public:
    /// Who keeps the routes down.
    enum Mode
    {
        STORING,
        NON_STORING
    };

    /// @return the object TypeId
    static TypeId GetTypeId();

    bool IsStatic() const override
    {
        return false;
    }

    bool KnowsChildren() const override
    {
        return m_mode == STORING;
    }

    uint32_t GetHeaderBytes(uint32_t hopsDown) const override
    {
        return HEADER_BYTES + (m_mode == STORING || hopsDown == 0 ? 0 : 2 * (hopsDown - 1));
    }

    double GetJoinMetricStep(double etx) const override
    {
        return 1.0 * RplNeighbors(m_objective, GetRankStep(), etx).GetRankIncrease(etx) /
               GetRankStep();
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
    static constexpr uint32_t HOP_LIMIT = 255;  ///< ends any loop

    uint32_t GetRankStep() const
    {
        return m_givenRankStep.value_or(m_objective == RplNeighbors::MRHOF ? 128 : 256);
    }

    void DoDispose() override;

    /// Asks the nodes below for new DAOs, with its next DIOs.
    void TriggerDaos();

    /// A node's frame has come up from a neighbour, so neither may become the parent.
    void NoteBelow(uint16_t origin, uint16_t from);

    uint16_t RouteDown(Datagram& datagram, uint16_t from);
    void ReceiveDio(const Dio& dio, uint16_t from);
    void ReceiveDao(const Dao& dao, uint16_t from);
    void ReceiveDis(const Datagram& dis, uint16_t from);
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

    RplNeighbors::Objective m_objective;   ///< ranks the neighbours
    Mode m_mode;                           ///< of the routes down
    double m_dioShortestS;                 ///< Trickle's first interval
    uint32_t m_dioDoublings;               ///< of that
    uint32_t m_dioRedundancy;              ///< Trickle's k
    std::optional<double> m_givenRankStep; ///< MinHopRankIncrease
    double m_firstEtx;                     ///< of a new link
    double m_disPeriodS;                   ///< on average
    double m_probingPeriodS;               ///< on average
    double m_urgentProbingS;               ///< at most
    double m_daoDelayS;                    ///< on average
    double m_lifetimeS;                    ///< of a route down

    uint32_t m_rankStep{0};                   ///< MinHopRankIncrease, in effect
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
    static TypeId tid =
        TypeId("ns3::tsch::RplRouting")
            .SetParent<Routing>()
            .SetGroupName("Tsch")
            .AddConstructor<RplRouting>()
            .AddAttribute("Objective",
                          "How a node ranks its would-be parents",
                          EnumValue(RplNeighbors::MRHOF),
                          MakeEnumAccessor<RplNeighbors::Objective>(&RplRouting::m_objective),
                          MakeEnumChecker(RplNeighbors::MRHOF, "mrhof", RplNeighbors::OF0, "of0"))
            .AddAttribute("Mode",
                          "Whether every node keeps routes down, or gateways alone",
                          EnumValue(STORING),
                          MakeEnumAccessor<Mode>(&RplRouting::m_mode),
                          MakeEnumChecker(STORING, "storing", NON_STORING, "non-storing"))
            .AddAttribute("DioMin",
                          "Trickle's shortest interval [s]",
                          DoubleValue(4.096),
                          MakeDoubleAccessor(&RplRouting::m_dioShortestS),
                          MakeDoubleChecker<double>(0.008, 1e4))
            .AddAttribute("DioDoublings",
                          "Times that the interval may double",
                          UintegerValue(8),
                          MakeUintegerAccessor(&RplRouting::m_dioDoublings),
                          MakeUintegerChecker<uint32_t>(0, 20))
            .AddAttribute("DioRedundancy",
                          "DIOs heard in an interval that suppress a node's own; 0 never does",
                          UintegerValue(0),
                          MakeUintegerAccessor(&RplRouting::m_dioRedundancy),
                          MakeUintegerChecker<uint32_t>(0, 255))
            .AddAttribute("MinHopRankIncrease",
                          "Least rank that a hop adds; by default 128 for mrhof and 256 for of0",
                          NumbersValue(),
                          MakeNumbersAccessor(&RplRouting::m_givenRankStep),
                          MakeIntegersChecker(Shape::OPTIONAL, 1, 4096))
            .AddAttribute("InitialEtx",
                          "ETX of a link that was never used",
                          DoubleValue(2),
                          MakeDoubleAccessor(&RplRouting::m_firstEtx),
                          MakeDoubleChecker<double>(1, 3))
            .AddAttribute("DisPeriod",
                          "Mean time between the DISs of a node without a parent [s]",
                          DoubleValue(30),
                          MakeDoubleAccessor(&RplRouting::m_disPeriodS),
                          MakeDoubleChecker<double>(0.1, 1e6))
            .AddAttribute("ProbingPeriod",
                          "Mean time between routine probes of stale neighbours [s]",
                          DoubleValue(90),
                          MakeDoubleAccessor(&RplRouting::m_probingPeriodS),
                          MakeDoubleChecker<double>(0.1, 1e6))
            .AddAttribute("UrgentProbing",
                          "Longest wait before each probe of a would-be parent [s]",
                          DoubleValue(4),
                          MakeDoubleAccessor(&RplRouting::m_urgentProbingS),
                          MakeDoubleChecker<double>(0, 1e4))
            .AddAttribute("DaoDelay",
                          "Mean wait from a new parent to the DAO [s]",
                          DoubleValue(4),
                          MakeDoubleAccessor(&RplRouting::m_daoDelayS),
                          MakeDoubleChecker<double>(0, 1e4))
            .AddAttribute("RouteLifetime",
                          "Of a route down, which its node refreshes in time [s]",
                          DoubleValue(1800),
                          MakeDoubleAccessor(&RplRouting::m_lifetimeS),
                          MakeDoubleChecker<double>(10, 1e8));
    return tid;
}

void
RplRouting::Start()
{
    m_rankStep = GetRankStep();
    TriggerDaos(); // so that its children notice a restart
    m_neighbors.emplace(m_objective, m_rankStep, m_firstEtx);
    m_routes.emplace(*m_mote,
                     RplRoutes::Settings{m_mode == STORING,
                                         m_daoDelayS,
                                         m_lifetimeS,
                                         [this](bool isAnswered) { NoteDaoOutcome(isAnswered); },
                                         [this] { return FindPeers(); }},
                     m_random.GetBits());
    m_trickle.emplace(
        Trickle::Settings{m_dioShortestS, m_dioDoublings, IsRoot() ? 0 : m_dioRedundancy},
        m_random.GetBits(),
        [this] { SendDio(BROADCAST_ADDRESS); },
        [this](double) { TellSync(); });
    if (IsRoot())
    {
        m_rank = m_rankStep;
        m_isReachable = true;
        m_trickle->Reset();
        return;
    }
    m_disAlarm.Set(m_random.GetUniform(), [this] { Solicit(); });
    m_probeAlarm.Set(m_probingPeriodS * m_random.GetBetween(0.5, 1.5), [this] { Probe(); });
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
    m_neighbors->NoteBelow(origin, GetNowS() + m_lifetimeS);
    m_neighbors->NoteBelow(from, GetNowS() + m_lifetimeS);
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
RplRouting::SendDio(uint16_t neighbor)
{
    if (IsLeaf())
    {
        return;
    }
    m_advertisedRank = neighbor == BROADCAST_ADDRESS ? m_rank : m_advertisedRank;
    m_mac->SendControl(Content::DIO,
                       Create<Dio>(m_rank, m_mote->GetCounters().daoTrigger),
                       neighbor);
}

void
RplRouting::Solicit()
{
    m_mac->SendControl(Content::DIS, Create<FrameBody>(DIS_BYTES), BROADCAST_ADDRESS);
    // Nothing else would show that a link which was given up has got better.
    if (const uint16_t cheapest = m_neighbors->PickCheapest();
        cheapest != NO_ADDRESS && m_toProbe == NO_ADDRESS && m_mac->GetQueueLength(cheapest) == 0)
    {
        SendProbe(cheapest);
    }
    m_disAlarm.Set(m_disPeriodS * m_random.GetBetween(0.5, 1.5), [this] { Solicit(); });
}

void
RplRouting::Probe()
{
    if (const uint16_t stale = m_neighbors->PickStale(m_mote->GetParent(), m_random, GetNowS());
        stale != NO_ADDRESS)
    {
        SendProbe(stale);
    }
    m_probeAlarm.Set(m_probingPeriodS * m_random.GetBetween(0.5, 1.5), [this] { Probe(); });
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
    RplNeighbors::Entry& entry = m_neighbors->Get(from);
    entry.rank = dio.rank;
    if (std::exchange(entry.daoTrigger, dio.daoTrigger) != dio.daoTrigger &&
        from == m_mote->GetParent())
    {
        TriggerDaos();
        m_routes->Refresh();
        if (m_mode == NON_STORING || !m_mote->GetForwarder().children.empty())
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
                    << m_neighbors->Get(neighbor).etx);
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
        m_urgentAlarm.Set(m_urgentProbingS * m_random.GetUniform(), [this] {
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
        if (m_isReachable)
        {
            SendDio(BROADCAST_ADDRESS);
        }
        ResetTrickle();
        m_disAlarm.Set(m_dioShortestS * m_random.GetBetween(1, 2), [this] { Solicit(); });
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
    if (hasSubtree || former == NO_ADDRESS)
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
    else if (datagram.hops >= HOP_LIMIT)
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
        if (std::exchange(datagram.hasRankError, true))
        {
            ResetTrickle();
            return NO_ADDRESS;
        }
    }
    if (from != NO_ADDRESS && !datagram.goesDown && m_mode == NON_STORING)
    {
        NoteBelow(datagram.origin, from); // in storing mode, DAOs tell it
    }
    datagram.routingBytes = HEADER_BYTES;
    datagram.senderRank = m_rank;
    return datagram.destination == ANY_GATEWAY ? m_mote->GetParent() : RouteDown(datagram, from);
}

uint16_t
RplRouting::RouteDown(Datagram& datagram, uint16_t from)
{
    if (m_mode == STORING)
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
        if (datagram.payload)
        {
            datagram.body = Create<SourceRoute>(0, m_routes->FindPath(datagram.destination));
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
