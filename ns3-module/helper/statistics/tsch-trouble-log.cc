// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-trouble-log.h"

#include "ns3/mobility-model.h"
#include "ns3/tsch-alarm.h"
#include "ns3/tsch-link-budget.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace ns3::tsch
{

namespace detail
{

TroubleLog::TroubleLog(const Installation& installation, Periods periods)
    : m_installation(installation),
      m_fromS(periods.warmup / installation.medium->GetTemplate().GetSlotsPerSecond()),
      m_untilS(m_fromS + periods.measured / installation.medium->GetTemplate().GetSlotsPerSecond()),
      m_nodes(installation.macs.size())
{
    for (const auto& mote : installation.motes)
    {
        mote->TraceConnectWithoutContext("Change", MakeCallback(&TroubleLog::NoteChange, this));
        NoteChange(*mote);
    }
    installation.engine->TraceConnectWithoutContext(
        "Control",
        Callback<void, const Attempt&>([this](const Attempt& attempt) {
            if (attempt.receiver != BROADCAST_ADDRESS)
            {
                NoteAttempt(attempt);
            }
        }));
}

void
TroubleLog::NoteFailure(const Attempt& attempt)
{
    constexpr double KEPT = 0.97; // of the counts at each failure, so that the last 30 or so matter
    if (m_installation.motes.empty() || m_nodes[attempt.receiver].state != Mac::JOINED)
    {
        return;
    }
    const double earlyUs =
        attempt.frame->clockUs - m_installation.motes[attempt.receiver]->GetSync().GetClockUs();
    const bool hasDrifted = 2 * std::abs(earlyUs) > m_installation.medium->GetTemplate().rxWaitUs;
    const Failure failure = attempt.hasCollided                        ? COLLIDED
                            : hasDrifted                               ? DRIFTED
                            : attempt.listenChannel != attempt.channel ? UNHEARD
                                                                       : LOST;
    History& node = m_nodes[attempt.sender];
    for (double& count : node.failures)
    {
        count *= KEPT;
    }
    ++node.failures[failure];
    node.controlCollisions *= KEPT;

    node.controlCollisions += failure == COLLIDED && !attempt.frame->datagram.payload;
    node.firstFailure = node.firstFailure.value_or(failure);
}

double
TroubleLog::GetMeasuredSinceS(double sinceS) const
{
    return std::max(std::min(GetNowS(), m_untilS) - std::max(sinceS, m_fromS), 0.0);
}

void
TroubleLog::NoteChange(const Mote& mote)
{
    const uint16_t index = mote.GetMac().GetAddress();
    const Mac::State state = mote.GetMac().GetState();
    const double nowS = GetNowS();
    History& node = m_nodes[index];
    const double passedS = GetMeasuredSinceS(std::exchange(node.changedS, nowS));
    if (node.state != Mac::DOWN)
    {
        node.hasHadPower |= passedS > 0;
        node.unjoinedS += node.isJoined ? 0 : passedS;
        node.routelessS += node.isJoined || !node.hasJoined ? 0 : passedS;
        node.firstScanS += node.state == Mac::SCANNING && !node.hasJoined ? passedS : 0;
    }
    if (state == Mac::DOWN || (node.state == Mac::DOWN && node.downS > -HUGE_VAL))
    {
        node.downS = nowS;
        node.routeCause = "failure";
    }
    else if (node.state == Mac::JOINED && state == Mac::SCANNING)
    {
        // A node without a parent takes time from nobody.
        node.routeCause =
            node.isJoined || !node.routeCause ? ExplainNoTime(index) : node.routeCause;
        if (nowS >= m_fromS && nowS < m_untilS)
        {
            ++node.syncLosses;
            node.timeCause = node.routeCause;
        }
    }
    else if (node.isJoined && !mote.IsJoined())
    {
        node.routeCause = ExplainNoParent(index);
    }
    node.state = state;
    node.hasJoined |= node.isJoined = mote.IsJoined();
    node.lastParent = mote.GetParent() == NO_ADDRESS ? node.lastParent : mote.GetParent();
}

uint64_t
TroubleLog::GetSyncLosses(uint32_t node) const
{
    return m_nodes[node].syncLosses;
}

double
TroubleLog::GetUnjoinedS(uint32_t index) const
{
    const History& node = m_nodes[index];
    return node.unjoinedS +
           (node.isJoined || node.state == Mac::DOWN ? 0 : GetMeasuredSinceS(node.changedS));
}

const char*
TroubleLog::Explain(uint32_t index, Failure failure) const
{
    const History& node = m_nodes[index];
    if (failure == COLLIDED)
    {
        return 2 * node.controlCollisions > node.failures[COLLIDED] ? "control-flood"
                                                                    : "collisions";
    }
    return failure == DRIFTED ? "drift" : failure == UNHEARD ? "no-listener" : "lossy-link";
}

const char*
TroubleLog::LookUpstream(uint32_t index) const
{
    constexpr double AFTERMATH_S = 600; // of a restart, in which the nodes below may still drop out
    constexpr double ECHO_S = 60; // for which news of a lost parent may still be on its way down
    constexpr uint32_t MOST_HOPS = 255; // as last parents can form a loop
    const char* cause = nullptr;
    for (uint32_t hops = 0; hops < MOST_HOPS && m_nodes[index].lastParent != NO_ADDRESS; ++hops)
    {
        if (m_installation.medium->IsCut(index, m_nodes[index].lastParent))
        {
            return "cut-link";
        }
        const History& above = m_nodes[index = m_nodes[index].lastParent];
        if (above.state == Mac::DOWN || GetNowS() - above.downS < AFTERMATH_S)
        {
            return "failure";
        }
        const bool isSound = above.isJoined && GetNowS() - above.changedS > ECHO_S;
        cause = cause || isSound ? cause : above.routeCause;
    }
    return cause;
}

const char*
TroubleLog::ExplainNoParent(uint32_t index) const
{
    if (const char* cause = LookUpstream(index))
    {
        return cause;
    }
    const History& node = m_nodes[index];
    const auto& failures = node.failures;
    const auto other = std::max_element(failures.begin() + 1, failures.end());
    if (failures[COLLIDED] + failures[DRIFTED] + failures[UNHEARD] > std::max(failures[LOST], 3.0))
    {
        return Explain(index, static_cast<Failure>(other - failures.begin()));
    }
    const Routing* routing = m_installation.motes[index]->GetRouting();
    switch (routing ? routing->GetObstacle() : Routing::Obstacle::NO_OFFER)
    {
    case Routing::Obstacle::BAD_LINKS:
        return "etx-limit";
    case Routing::Obstacle::NO_ANSWER:
        return "no-dao-ack";
    default:
        return node.hasJoined ? "rank-limit" : "no-dio";
    }
}

const char*
TroubleLog::ExplainNoTime(uint32_t index) const
{
    const History& node = m_nodes[index];
    if (const char* cause = LookUpstream(index))
    {
        return cause;
    }
    return node.firstFailure ? Explain(index, *node.firstFailure)
           : node.isJoined   ? "no-correction"
                             : ExplainNoParent(index);
}

const char*
TroubleLog::ExplainNeverJoined(uint32_t index, const std::vector<bool>& isInReach) const
{
    if (!isInReach[index])
    {
        return "out-of-reach";
    }
    const History& node = m_nodes[index];
    if (node.state != Mac::JOINED && m_installation.motes[index]->GetSync().HasRefusedJoinMetric())
    {
        return "join-metric";
    }
    const Adjacency* audience = m_installation.medium->GetAudience();
    if (audience && std::ranges::none_of((*audience)[index], [&](uint32_t neighbor) {
            return m_nodes[neighbor].isJoined && m_installation.network.MayRelay(neighbor) &&
                   IsLink(index, neighbor);
        }))
    {
        return "no-joined-neighbor";
    }
    if (m_installation.motes[index]->IsPledge())
    {
        return "no-join-response";
    }
    return node.state == Mac::JOINED ? ExplainNoParent(index)
           : node.routeCause         ? node.routeCause
                                     : "no-beacon";
}

const char*
TroubleLog::ExplainLosses(uint32_t index,
                          const PacketLedger& ledger,
                          const PacketLedger::Fates& account,
                          bool hasFullTable) const
{
    const auto commonest = std::ranges::max_element(account.drops);
    if (*commonest < account.inFlight)
    {
        return "still-queued";
    }
    const char* above = LookUpstream(index);
    const History& node = m_nodes[index];
    switch (static_cast<DropCause>(commonest - account.drops.begin()))
    {
    case DropCause::QUEUE:
        return 2 * ledger.timeoutDrops > ledger.drops[static_cast<size_t>(DropCause::QUEUE)]
                   ? "late-fragments"
               : 2 * ledger.noBufferDrops > ledger.drops[static_cast<size_t>(DropCause::QUEUE)]
                   ? "full-buffers"
                   : "full-queue";
    case DropCause::RETRIES:
        return above ? above : "retries";
    case DropCause::NO_ROUTE:
        if (hasFullTable)
        {
            return "full-table";
        }
        return node.routeCause ? node.routeCause : above ? above : "no-route";
    default:
        return "failure";
    }
}

bool
TroubleLog::IsLink(uint32_t a, uint32_t b) const
{
    constexpr double MARGIN_DB = 3; // below the sensitivity, where hardly a frame arrives any more
    const LinkBudget* budget = m_installation.medium->GetLinkBudget();
    if (!budget || !budget->KnowsGains())
    {
        return true;
    }
    auto placeOf = [this](uint32_t node) {
        return m_installation.nodes.Get(node)->GetObject<MobilityModel>()->GetPosition();
    };
    return std::min(budget->GetMarginDb(a, b, placeOf(a), placeOf(b)),
                    budget->GetMarginDb(b, a, placeOf(a), placeOf(b))) > -MARGIN_DB;
}

std::vector<bool>
TroubleLog::FindInReach(bool needsPower) const
{
    const Adjacency* audience = m_installation.medium->GetAudience();
    std::vector<bool> isInReach(m_nodes.size(), !audience);
    std::vector<uint32_t> open(m_installation.network.gateways);
    std::iota(open.begin(), open.end(), 0);
    std::fill_n(isInReach.begin(), open.size(), true);
    while (audience && !open.empty())
    {
        const uint32_t node = open.back();
        open.pop_back();
        for (uint32_t neighbor : (*audience)[node])
        {
            if (!isInReach[neighbor] && !(needsPower && m_nodes[node].state == Mac::DOWN) &&
                IsLink(node, neighbor))
            {
                isInReach[neighbor] = true;
                if (m_installation.network.MayRelay(neighbor))
                {
                    open.push_back(neighbor);
                }
            }
        }
    }
    return isInReach;
}

bool
TroubleLog::HasDeadRoute(uint32_t index) const
{
    const std::vector<uint32_t>& parents = m_installation.network.parents;
    while (!m_installation.isRouted && parents[index] != NO_NODE &&
           m_nodes[index].state != Mac::DOWN)
    {
        index = parents[index];
    }
    return m_nodes[index].state == Mac::DOWN;
}

size_t
TroubleLog::Report(const PacketLedger& ledger,
                   const std::vector<double>& radioOnS,
                   ResultTables& tables) const
{
    constexpr double NOTABLE_SHARE = 0.01;     // of the measured time, without a route
    constexpr double NOTABLE_LATE_SHARE = 0.1; // of it, before the first join
    constexpr double NOTABLE_SCAN_SHARE = 0.1; // of the radio's time, in the first scan
    constexpr uint64_t NOTABLE_QUEUED = 3;     // packets; fewer may just have been made late
    const std::vector<bool> isInReach = std::ranges::all_of(m_nodes, &History::hasJoined)
                                            ? std::vector<bool>()
                                            : FindInReach(false);
    const bool hasFailures = std::ranges::count(m_nodes, Mac::DOWN, &History::state) > 0;
    const std::vector<bool> isStillInReach = hasFailures ? FindInReach(true) : std::vector<bool>();
    const bool hasFullTable = std::ranges::any_of(m_installation.motes, [](const auto& mote) {
        return mote->GetRouting() && mote->GetRouting()->HasRefusedRoute();
    });
    std::set<uint32_t> named;
    for (uint32_t index = 0; index < m_installation.motes.size(); ++index)
    {
        const History& node = m_nodes[index];
        // Such a node may seem to have a parent, in a loop, and its frames show no true cause.
        const bool isCutOff = hasFailures && node.hasJoined && node.state != Mac::DOWN &&
                              !m_installation.network.IsGateway(index) &&
                              (!isStillInReach[index] || HasDeadRoute(index));
        auto add = [&](const std::string& kind, const std::string& cause) {
            named.insert(index);
            tables.AddRow("troubles",
                          {{"node", m_installation.network.names[index]},
                           {"kind", kind},
                           {"cause", isCutOff ? "failure" : cause}});
        };
        if (m_installation.motes[index]->GetDeath())
        {
            add("died", "empty-battery");
            continue;
        }
        if (m_installation.network.IsGateway(index))
        {
            continue;
        }
        if (!node.hasJoined)
        {
            if (node.hasHadPower || node.state != Mac::DOWN)
            {
                add("never-joined", ExplainNeverJoined(index, isInReach));
            }
            continue;
        }
        if (isCutOff)
        {
            add("cut-off", "failure");
        }
        const double routelessS = node.routelessS + GetUnjoinedS(index) - node.unjoinedS;
        if (node.syncLosses > 0)
        {
            add("lost-time", node.timeCause);
        }
        else if (routelessS > NOTABLE_SHARE * (m_untilS - m_fromS))
        {
            add("lost-route", node.routeCause);
        }
        // A scanning radio is always on, so even a short scan can outweigh all else that it does.
        if (GetUnjoinedS(index) - routelessS > NOTABLE_LATE_SHARE * (m_untilS - m_fromS) ||
            node.firstScanS > NOTABLE_SCAN_SHARE * radioOnS[index])
        {
            add("joined-late", node.downS > -HUGE_VAL ? "failure" : "short-warmup");
        }
        const bool hasSome = ledger.accounts[index].delivered > 0;
        for (const bool isDown : {false, true})
        {
            const PacketLedger::Fates fates = ledger.GetWay(index, isDown);
            if (fates.delivered == 0 &&
                (fates.generated > fates.inFlight || fates.inFlight >= NOTABLE_QUEUED))
            {
                add(!hasSome ? "got-nothing"
                    : isDown ? "nothing-down"
                             : "nothing-up",
                    node.state == Mac::DOWN ? "failure"
                                            : ExplainLosses(index, ledger, fates, hasFullTable));
                break;
            }
        }
    }
    return named.size();
}

} // namespace detail

} // namespace ns3::tsch
