// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-rpl-routes.h"

#include "ns3/tsch-fragment.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

RplRoutes::RplRoutes(Mote& mote, const RplSettings& settings, Callbacks callbacks, uint64_t seed)
    : NS_LOG_TEMPLATE_DEFINE("TschRpl"),
      m_mote(mote),
      m_mac(mote.GetMac()),
      m_settings(settings),
      m_dodag(settings.MakeDodagSettings()),
      m_callbacks(std::move(callbacks)),
      m_random(seed)
{
    // In non-storing mode gateways share one table, since a node moves without those below it
    // knowing.
    const std::vector<RplRoutes*> peers = m_callbacks.findPeers();
    if (!IsStoring() && !peers.empty())
    {
        m_routes = peers.front()->m_routes;
        m_endings = peers.front()->m_endings;
        Expire();
    }
}

void
RplRoutes::ChangeParent(uint16_t former)
{
    m_pending = {};
    m_ownAlarm.Cancel();
    m_mac.Recall(former, [](const Datagram& datagram) {
        const Fragment* fragment = Fragment::Of(datagram);
        return datagram.content == Content::DAO &&
               !static_cast<const Dao&>(*(fragment ? fragment->whole : datagram).body).isWithdrawal;
    });
    const uint16_t parent = m_mote.GetParent();
    if (parent == NO_ADDRESS || m_settings.mode == RplSettings::NO_ROUTES_DOWN)
    {
        return;
    }
    if (IsStoring() && former != NO_ADDRESS)
    {
        Withdraw(m_mac.GetAddress(), m_mote.GetCounters().pathSequence, former);
    }
    EraseIf([parent](uint16_t target, const Route& route) {
        return route.via == parent || target == parent;
    });
    Refresh();
}

void
RplRoutes::Refresh()
{
    m_ownAlarm.Set(m_settings.daoDelayS * m_random.GetBetween(0.5, 1.5),
                   [this] { AnnounceSelf(); });
}

void
RplRoutes::Disown(uint16_t target, uint16_t neighbor)
{
    Withdraw(target, std::nullopt, neighbor);
}

void
RplRoutes::Withdraw(uint16_t target, std::optional<uint8_t> pathSequence, uint16_t neighbor)
{
    m_mac.SendControl(Content::DAO,
                      Create<Dao>(m_dodag, target, NO_ADDRESS, ++m_sequence, pathSequence, true),
                      neighbor);
}

void
RplRoutes::AnnounceSelf()
{
    uint8_t& pathSequence = m_mote.GetCounters().pathSequence;
    m_announcedS = GetNowS();
    Announce(m_mac.GetAddress(), pathSequence = Increment(pathSequence));
    if (!m_settings.hasDaoAcks)
    {
        PlanRenewal();
    }
}

void
RplRoutes::PlanRenewal()
{
    // Without an answer, it sends so early that it has a second chance.
    const double share =
        m_settings.hasDaoAcks ? m_random.GetBetween(0.93, 0.97) : m_random.GetBetween(0.5, 0.75);
    const double periodS = m_settings.daoPeriodS
                               ? *m_settings.daoPeriodS * m_random.GetBetween(0.8, 1.2)
                               : share * m_settings.lifetimeS;
    m_ownAlarm.Set(m_announcedS + periodS - GetNowS(), [this] { AnnounceSelf(); });
}

void
RplRoutes::Announce(uint16_t target, uint8_t pathSequence)
{
    if (m_mote.GetParent() == NO_ADDRESS)
    {
        return;
    }
    const Pending pending{++m_sequence, pathSequence, 0, 0};
    if (!m_settings.hasDaoAcks)
    {
        Send(target, pending);
        return;
    }
    m_pending[target] = pending;
    SendPending();
}

bool
RplRoutes::Send(uint16_t target, const Pending& pending)
{
    const uint16_t parent = m_mote.GetParent();
    const auto dao = Create<Dao>(m_dodag,
                                 target,
                                 IsStoring() ? NO_ADDRESS : parent,
                                 pending.sequence,
                                 pending.pathSequence,
                                 false);
    return IsStoring() ? m_mac.SendControl(Content::DAO, dao, parent)
                       : m_mote.GetForwarder().SendMessage(Content::DAO, dao, ANY_GATEWAY);
}

void
RplRoutes::SendPending()
{
    constexpr uint32_t MOST_OWN_TRIES = 5;
    constexpr uint32_t MOST_QUEUED = 3; // so that a subtree's DAOs do not crowd out its packets
    const uint16_t self = m_mac.GetAddress();
    const double nowS = GetNowS();
    // Others' DAOs are never given up: their nodes have had an answer, and will not repeat them.
    if (const Pending* own = m_pending.Find(self);
        own && own->dueS <= nowS && own->tries == MOST_OWN_TRIES)
    {
        m_pending.Erase(self);
        m_callbacks.report(false);
        return;
    }
    uint32_t queued = std::ranges::count(m_pending.GetEntries(), HUGE_VAL, [](const auto& entry) {
        return entry.second.dueS;
    });
    double nextS = HUGE_VAL;
    for (auto& [target, pending] : m_pending.GetEntries())
    {
        if (pending.dueS <= nowS && (target == self || queued < MOST_QUEUED) &&
            Send(target, pending))
        {
            ++queued;
            ++pending.tries;
            pending.dueS = HUGE_VAL;
        }
        nextS = std::min(nextS, std::max(pending.dueS, nowS + 1));
    }
    if (nextS < HUGE_VAL)
    {
        m_retryAlarm.Set(nextS - nowS, [this] { SendPending(); });
    }
}

void
RplRoutes::NoteDeparture(const Dao& dao)
{
    constexpr double RETRY_S = 5;
    constexpr uint32_t QUICK_TRIES = 5;
    constexpr double SLOW_RETRY_S = 60;
    if (Pending* pending = m_pending.Find(dao.target); pending && pending->sequence == dao.sequence)
    {
        pending->dueS = GetNowS() + (pending->tries <= QUICK_TRIES ? RETRY_S : SLOW_RETRY_S) *
                                        m_random.GetBetween(0.5, 1.5);
    }
    if (!m_pending.GetEntries().empty())
    {
        m_retryAlarm.Set(0, [this] { SendPending(); }); // not at once, as it may change the parent
    }
}

void
RplRoutes::ReceiveAck(const DaoAck& ack)
{
    const Pending* pending = m_pending.Find(ack.target);
    if (!pending || pending->sequence != ack.sequence)
    {
        return;
    }
    m_pending.Erase(ack.target);
    if (ack.target == m_mac.GetAddress())
    {
        if (!m_ownAlarm.IsSet())
        {
            PlanRenewal();
        }
        m_callbacks.report(true);
    }
}

void
RplRoutes::ReceiveDao(const Dao& dao, uint16_t from)
{
    if (!IsStoring())
    {
        ReceiveAtRoot(dao);
    }
    else if (dao.isWithdrawal)
    {
        ReceiveWithdrawal(dao, from);
    }
    // One from the parent has come round a loop.
    else if (from != m_mote.GetParent() && HasRoom(dao.target, from))
    {
        const bool isNew =
            dao.target != m_mac.GetAddress() && ClaimFromPeers(dao) && Store(dao, from);
        if (m_settings.hasDaoAcks)
        {
            m_mac.SendControl(Content::DAO_ACK, Create<DaoAck>(dao, std::vector<uint16_t>()), from);
        }
        if (isNew)
        {
            Announce(dao.target, *dao.pathSequence);
        }
    }
}

void
RplRoutes::ReceiveAtRoot(const Dao& dao)
{
    if (!HasRoom(dao.target, dao.parent))
    {
        return;
    }
    std::vector<RplRoutes*> roots = m_callbacks.findPeers();
    roots.push_back(this);
    for (RplRoutes* root : roots)
    {
        root->Store(dao, dao.parent);
    }
    for (RplRoutes* root : roots)
    {
        if (const auto path = root->FindPath(dao.target); !path.empty() && m_settings.hasDaoAcks)
        {
            root->m_mote.GetForwarder().SendMessage(Content::DAO_ACK,
                                                    Create<DaoAck>(dao, path),
                                                    dao.target);
        }
    }
}

bool
RplRoutes::HasRoom(uint16_t target, uint16_t via) const
{
    constexpr double KEPT_FOR_PARENTS = 3;
    const std::set<uint16_t>& children = m_mote.GetForwarder().children;
    const bool hasRoom =
        (m_routes.GetEntries().size() < m_settings.mostRoutes.value_or(HUGE_VAL) ||
         m_routes.Find(target)) &&
        (!IsStoring() ||
         children.size() + KEPT_FOR_PARENTS < m_settings.mostNeighbors.value_or(HUGE_VAL) ||
         children.contains(via));
    if (!hasRoom)
    {
        m_hasRefused = true;
        NS_LOG_INFO(m_mac.Name(m_mac.GetAddress())
                    << " has no room for a route to " << m_mac.Name(target));
    }
    return hasRoom;
}

bool
RplRoutes::ClaimFromPeers(const Dao& dao)
{
    for (RplRoutes* peer : m_callbacks.findPeers())
    {
        if (const Route* theirs = peer->m_routes.Find(dao.target))
        {
            if (dao.pathSequence == theirs->pathSequence ||
                IsOlder(*dao.pathSequence, theirs->pathSequence))
            {
                return false;
            }
            peer->EraseIf([&](uint16_t target, const Route&) { return target == dao.target; });
            peer->m_mote.GetForwarder().UpdateSaturation();
        }
    }
    return true;
}

void
RplRoutes::ReceiveWithdrawal(const Dao& dao, uint16_t from)
{
    const Route* known = m_routes.Find(dao.target);
    if (!known || known->via != from ||
        (dao.pathSequence && IsOlder(*dao.pathSequence, known->pathSequence)))
    {
        return;
    }
    const uint8_t pathSequence = known->pathSequence;
    // A child takes its subtree along.
    EraseIf([&](uint16_t target, const Route& route) {
        return target == dao.target || (dao.target == from && route.via == from);
    });
    if (const uint16_t parent = m_mote.GetParent(); parent != NO_ADDRESS)
    {
        Withdraw(dao.target, pathSequence, parent);
    }
}

bool
RplRoutes::Store(const Dao& dao, uint16_t via)
{
    const uint16_t target = dao.target;
    const Route* old = m_routes.Find(target);
    if (old &&
        (dao.pathSequence == old->pathSequence || IsOlder(*dao.pathSequence, old->pathSequence)))
    {
        return false;
    }
    NS_LOG_INFO(m_mac.Name(m_mac.GetAddress())
                << " stores a route to " << m_mac.Name(target) << " through " << m_mac.Name(via)
                << ", with Path Sequence " << +*dao.pathSequence);
    if (IsStoring() && m_routesVia[via]++ == 0)
    {
        m_mote.AddChild(via);
    }
    if (old)
    {
        Release(target, old->via);
    }
    m_routes[target] = {via, *dao.pathSequence, GetNowS() + m_settings.lifetimeS};
    m_endings.emplace_back(GetNowS() + m_settings.lifetimeS, target);
    if (!m_expiryAlarm.IsSet())
    {
        m_expiryAlarm.Set(m_settings.lifetimeS, [this] { Expire(); });
    }
    m_mote.GetForwarder().UpdateSaturation();
    return true;
}

void
RplRoutes::Erase(uint16_t target)
{
    const uint16_t via = m_routes.Find(target)->via;
    NS_LOG_INFO(m_mac.Name(m_mac.GetAddress())
                << " lets its route to " << m_mac.Name(target) << " expire");
    m_routes.Erase(target);
    Release(target, via);
}

void
RplRoutes::Release(uint16_t target, uint16_t via)
{
    m_pending.Erase(target);
    if (IsStoring() && --m_routesVia[via] == 0)
    {
        m_mote.RemoveChild(via);
    }
}

void
RplRoutes::EraseIf(const std::function<bool(uint16_t, const Route&)>& which)
{
    auto matches = [&](const auto& entry) { return which(entry.first, entry.second); };
    std::vector<std::pair<uint16_t, Route>> erased;
    std::ranges::copy_if(m_routes.GetEntries(), std::back_inserter(erased), matches);
    std::erase_if(m_routes.GetEntries(), matches);
    for (const auto& [target, route] : erased)
    {
        NS_LOG_INFO(m_mac.Name(m_mac.GetAddress()) << " removes its route to " << m_mac.Name(target)
                                                   << " through " << m_mac.Name(route.via));
        Release(target, route.via);
    }
}

void
RplRoutes::Expire()
{
    constexpr double SWEEP_S = 10;
    for (; !m_endings.empty(); m_endings.pop_front())
    {
        const auto [endsS, target] = m_endings.front();
        const Route* route = m_routes.Find(target);
        if (!route || route->endsS != endsS) // it has been replaced
        {
            continue;
        }
        if (endsS > GetNowS())
        {
            m_expiryAlarm.Set(std::max(endsS - GetNowS(), SWEEP_S), [this] { Expire(); });
            return;
        }
        Erase(target);
    }
}

uint16_t
RplRoutes::FindChild(uint16_t target) const
{
    const Route* route = m_routes.Find(target);
    return route ? route->via : NO_ADDRESS;
}

std::vector<uint16_t>
RplRoutes::FindPath(uint16_t target) const
{
    std::vector<uint16_t> path;
    for (uint16_t node = target; node != m_mac.GetAddress(); node = FindChild(node))
    {
        if (node == NO_ADDRESS || path.size() > m_routes.GetEntries().size())
        {
            return {};
        }
        path.push_back(node);
    }
    std::ranges::reverse(path);
    return path;
}

} // namespace detail

} // namespace ns3::tsch
