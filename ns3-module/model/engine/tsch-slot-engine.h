// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SLOT_ENGINE_H
#define TSCH_SLOT_ENGINE_H

#include "ns3/tsch-cache-warmer.h"
#include "ns3/tsch-mac.h"
#include "ns3/tsch-recurring.h"

#include <functional>
#include <map>

namespace ns3::tsch
{

/// One frame and what became of it, as no single node could know.
struct Attempt
{
    Opportunity cell;            ///< when, and what was allowed
    uint32_t sender;             ///< node index
    uint32_t receiver;           ///< node index, or BROADCAST_ADDRESS
    uint8_t channel;             ///< that the sender used
    uint8_t listenChannel;       ///< that the receiver used; 0 if it did not listen
    Mac::Reception reception;    ///< what the receiver got
    Mac::TransmitResult result;  ///< what the sender learned
    const Frame* frame{nullptr}; ///< valid during the trace's call
    bool isMismatch{false};      ///< the receiver listened for this link, on another channel
    bool hasCollided{false};     ///< it was lost beside another frame on its channel and in earshot
};

/**
 * The clock of a network. It wakes a node only for a cell in which that has something to do, or in
 * which a frame may reach it; its other listening is a count. ASN 0 is at time 0.
 */
class SlotEngine : public Object, public detail::SlotClock
{
  public:
    /// Signature of the trace sources.
    typedef void (*AttemptTracedCallback)(const Attempt& attempt);

    /// @return the object TypeId
    static TypeId GetTypeId();

    /// Becomes the clock of these MACs, by node index, which may then be given their cells.
    void Adopt(Ptr<Medium> medium, std::vector<Ptr<Mac>> macs);

    /// Starts to wake them.
    void Run();

    /// Adopts MACs that Mac::AddChild() has wired, gives them a slotframe's cells, and runs.
    void Start(Ptr<Medium> medium,
               Ptr<const Slotframe> slotframe,
               std::vector<Ptr<Mac>> macs,
               const std::vector<uint32_t>& childNumbers);

    /// Ends a slot whose time is up. Call it after the simulator has stopped on a slot's boundary.
    void Flush();

    /// Calls a function when the slots before asn have ended, and no later one has begun.
    void CallBefore(uint64_t asn, std::function<void()> function);

    void CallBetweenSlots(std::function<void()> function) override;

  private:
    static constexpr uint8_t ANY_CHANNEL = 0;        ///< for Rouse()
    static constexpr uint64_t CALENDAR_SLOTS = 4096; ///< after which its buckets repeat

    void DoDispose() override;

    void Wake(Mac& mac, uint64_t asn) override;

    /// Sees to it that there is an event at the start of a slot, or before.
    void ScheduleBoundary(uint64_t asn);
    void ScheduleEvent(int64_t nowNs);
    uint64_t FindNextBoundary() const;
    void LetOthersGoFirst();
    void CrossBoundary();
    void MakeCallsDue(uint64_t asn);
    /// Moves the nodes that wake in a slot from the calendar to m_due.
    void CollectDue(uint64_t asn);
    void StartSlot(uint64_t asn);

    /// Has a node listen if its cell says so, and is on this channel or that is ANY_CHANNEL.
    void Rouse(Mac& mac, uint64_t asn, uint8_t channel);

    /// Calls a function with each item's index, having loaded its node's state into the cache.
    /// @param isCold whether the slot under way has not yet touched the nodes
    template <typename Function>
    void VisitWarm(const std::vector<Mac*>& macs, bool isCold, Function visit);
    void FinishSlot();
    void FinishTransmit(detail::SlotOperation& sender);
    /// @return whether another node in a receiver's earshot sent on a sender's channel
    bool HasRival(const detail::SlotOperation::Slot& sent, uint32_t receiver) const;

    Ptr<Medium> m_medium;                  ///< carries the frames
    std::vector<Ptr<Mac>> m_macs;          ///< by node index
    const Adjacency* m_audience{nullptr};  ///< who may receive whose frames; may be null
    uint64_t m_eventAsn{CellTable::NEVER}; ///< of the next boundary; other events are stale
    detail::Recurring m_event;             ///< crosses a boundary
    detail::Recurring m_farEvent;          ///< stands for it where the boundary is far off

    /// The nodes to wake, by ASN. An entry is stale unless its MAC names that slot.
    std::vector<std::vector<Mac*>> m_calendar;
    std::vector<std::vector<Mac*>> m_spare; ///< emptied buckets, whose memory is still cached
    std::array<uint64_t, CALENDAR_SLOTS / 64> m_filled{};   ///< a bit for each bucket with an entry
    std::multimap<uint64_t, std::function<void()>> m_calls; ///< by the slot that they precede

    std::vector<Mac*> m_due;          ///< nodes that woke by themselves for the slot under way
    std::vector<Mac*> m_reached;      ///< nodes that a frame of the slot may reach
    std::vector<uint8_t> m_reachedOn; ///< for each of m_reached, the channel that Rouse() takes
    std::vector<Mac*> m_senders;      ///< the nodes that send in the slot under way
    std::vector<Mac*> m_listeners;    ///< the nodes that listen in the slot under way
    bool m_isLarge{false};            ///< whether the network needs the warmer
    detail::CacheWarmer m_warmer;     ///< speeds large networks up
    TracedCallback<const Attempt&> m_attemptTrace; ///< a user's packet was sent to a neighbour
    TracedCallback<const Attempt&> m_controlTrace; ///< any other frame was sent
};

} // namespace ns3::tsch

#endif // TSCH_SLOT_ENGINE_H
