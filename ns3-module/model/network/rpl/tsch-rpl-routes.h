// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_RPL_ROUTES_H
#define TSCH_RPL_ROUTES_H

#include "ns3/log.h"
#include "ns3/tsch-alarm.h"
#include "ns3/tsch-flat-map.h"
#include "ns3/tsch-mote.h"
#include "ns3/tsch-rpl-settings.h"

#include <deque>

namespace ns3::tsch
{

namespace detail
{

/// RPL's routes down the tree: the DAOs that a node sends, and what it keeps of those that it gets.
class RplRoutes
{
  public:
    /// What it calls.
    struct Callbacks
    {
        std::function<void(bool)> report; ///< told whether the node's own DAO was answered
        std::function<std::vector<RplRoutes*>()> findPeers; ///< gives the other running gateways'
    };

    /// @param settings must outlive it
    RplRoutes(Mote& mote, const RplSettings& settings, Callbacks callbacks, uint64_t seed);

    /// Withdraws the node from its former parent, if any, and announces it to the present one.
    void ChangeParent(uint16_t former);

    /// Announces the node again, soon.
    void Refresh();

    void ReceiveDao(const Dao& dao, uint16_t from);
    void ReceiveAck(const DaoAck& ack);

    /// A DAO that this node made has left its queue, so the wait for the answer begins.
    void NoteDeparture(const Dao& dao);

    /// Tells the neighbour that sent a packet down that this node has no route for it.
    void Disown(uint16_t target, uint16_t neighbor);

    /// @return in storing mode, the child towards a node, or NO_ADDRESS
    uint16_t FindChild(uint16_t target) const;

    /// @return at a root in non-storing mode, the way to a node; empty if it knows none
    std::vector<uint16_t> FindPath(uint16_t target) const;

    /// @return whether a full table has ever turned a route away
    bool HasRefused() const
    {
        return m_hasRefused;
    }

  private:
    /// What is known of a node below.
    struct Route
    {
        uint16_t via;         ///< the child towards it, or in non-storing mode its parent
        uint8_t pathSequence; ///< of the DAO that made it
        double endsS;         ///< unless it is refreshed
    };

    /// A DAO that has not been answered.
    struct Pending
    {
        uint8_t sequence;     ///< of the DAO
        uint8_t pathSequence; ///< of its target
        uint32_t tries;       ///< so far
        double dueS;          ///< of the next; infinity while the last is in the queue
    };

    bool IsStoring() const
    {
        return m_settings.mode == RplSettings::STORING;
    }

    /// @return whether its tables can take a DAO's route through a neighbour
    bool HasRoom(uint16_t target, uint16_t via) const;

    /// Sets the alarm for the node's next DAO.
    void PlanRenewal();

    /// Sends the node's own DAO, with a new Path Sequence.
    void AnnounceSelf();

    /// Sends a DAO for a node up, until it is answered.
    void Announce(uint16_t target, uint8_t pathSequence);
    void SendPending();

    /// @return whether the queue took it
    bool Send(uint16_t target, const Pending& pending);

    /// Sends a No-Path DAO.
    void Withdraw(uint16_t target, std::optional<uint8_t> pathSequence, uint16_t neighbor);
    void ReceiveWithdrawal(const Dao& dao, uint16_t from);

    /// Keeps a DAO's route, unless it knows the same or a newer one. @return whether it did
    bool Store(const Dao& dao, uint16_t via);

    /// At a gateway: takes a route over from any other. @return false if that has a newer one
    bool ClaimFromPeers(const Dao& dao);

    /// At a gateway in non-storing mode: keeps a DAO's link at all gateways, and answers it.
    void ReceiveAtRoot(const Dao& dao);

    void Erase(uint16_t target);

    /// Ends what depended on a route that has gone or is being replaced.
    void Release(uint16_t target, uint16_t via);
    void EraseIf(const std::function<bool(uint16_t, const Route&)>& which);
    void Expire();

    NS_LOG_TEMPLATE_DECLARE;                           ///< shared with RplRouting
    Mote& m_mote;                                      ///< the node
    Mac& m_mac;                                        ///< its MAC
    const RplSettings& m_settings;                     ///< the node's
    DodagSettings m_dodag;                             ///< as its DAOs state them
    Callbacks m_callbacks;                             ///< as given
    FastRandom m_random;                               ///< of its timers
    FlatMap<uint16_t, Route> m_routes;                 ///< by target
    FlatMap<uint16_t, uint32_t> m_routesVia;           ///< how many lead through each child
    mutable bool m_hasRefused{false};                  ///< a route, for lack of room
    FlatMap<uint16_t, Pending> m_pending;              ///< by target
    uint8_t m_sequence{0};                             ///< of the last DAO
    double m_announcedS{0};                            ///< when the node made its last DAO
    Alarm m_ownAlarm;                                  ///< for the node's next DAO
    Alarm m_retryAlarm;                                ///< for those pending
    std::deque<std::pair<double, uint16_t>> m_endings; ///< times and targets, the earliest first
    Alarm m_expiryAlarm;                               ///< for the first route to end
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_RPL_ROUTES_H
