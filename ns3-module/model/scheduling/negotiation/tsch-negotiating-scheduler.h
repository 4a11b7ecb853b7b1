// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_NEGOTIATING_SCHEDULER_H
#define TSCH_NEGOTIATING_SCHEDULER_H

#include "ns3/tsch-alarm.h"
#include "ns3/tsch-scheduling-function.h"
#include "ns3/tsch-six-p-message.h"

#include <map>

namespace ns3::tsch
{

/**
 * A scheduling function that agrees on cells with its neighbours through 6P, and mends schedules
 * that have come apart. docs/schedules.md has its rules.
 */
class NegotiatingScheduler : public DistributedScheduler
{
  public:
    static constexpr uint32_t MOST_CELLS_ASKED = 8; ///< in one request, so that it fits a frame

    /// @return the object TypeId
    static TypeId GetTypeId();

    void NoteCell(const NodeCell& cell, CellUse use) override;
    void NoteDeparture(const Datagram& datagram, uint16_t neighbor, bool acked) override;
    void ReceiveSixP(const FrameBody& body, uint16_t from) override;

  protected:
    /// A cell that both ends have agreed on.
    struct Agreed
    {
        SixPCell place;        ///< in its slotframe
        uint8_t handle;        ///< of that
        bool sends;            ///< at this end
        uint16_t attempts{0};  ///< in it, halved with acks on reaching 256
        uint16_t acks{0};      ///< of those attempts
        bool wasHalved{false}; ///< so that the two say enough
    };

    /// How a transaction has ended.
    enum class Outcome
    {
        DONE,    ///< the cells have changed as asked, at least in part
        NO_ROOM, ///< the neighbour could take none of the candidates
        FAILED,  ///< no answer came, or the neighbour was busy
        CLEARED  ///< all cells with the neighbour are gone, whoever began it
    };

    void DoDispose() override;

    /// @name Requests
    /// They return false while a transaction with the neighbour is open, or without cells to name.
    /// @{
    bool RequestAdd(uint16_t neighbor, uint8_t handle, bool sends, uint32_t count);
    bool RequestDelete(uint16_t neighbor, uint8_t handle, bool sends, uint32_t count);
    bool RequestRelocate(uint16_t neighbor, Agreed cell);
    /// @}

    /// Drops all cells with a neighbour, and tells it so.
    void Clear(uint16_t neighbor);
    /// Asks a neighbour at once whether it still has the cells, which rest meanwhile.
    void Audit(uint16_t neighbor);

    const std::vector<Agreed>& GetAgreed(uint16_t neighbor);

    /// A transaction that this node began has ended, or the cells with a neighbour were cleared.
    virtual void NoteOutcome(uint16_t neighbor, Outcome outcome) = 0;

    /// The MAC's negotiated cells with a neighbour have changed, or a request to it has ended.
    virtual void NoteNewCells(uint16_t neighbor);

    /// @return whether the MAC has a negotiated cell for sending to a neighbour
    bool CanSendTo(uint16_t neighbor);

    /// @return whether a neighbour has this node's request, and it is its turn to send
    bool AwaitsResponse(uint16_t neighbor) const;

    /// @return whether a slot may be given to a negotiated cell
    virtual bool IsFree(uint8_t handle, uint16_t slot) const;

  private:
    /// What a node keeps of a neighbour.
    struct Peer
    {
        std::vector<Agreed> cells;   ///< with it
        uint8_t sequence{0};         ///< of the next transaction
        Ptr<const SixPBody> request; ///< of the transaction that this node has open

        Ptr<const SixPBody> question;   ///< the neighbour's request, until it has been answered
        Ptr<const SixPBody> response;   ///< to that
        std::vector<uint8_t> lastHeard; ///< the neighbour's last message, to tell duplicates
        detail::Alarm timeout;          ///< of this node's request

        uint32_t failures{0};    ///< attempts in a row in the cells
        double workedS{0};       ///< when a cell or a transaction last did
        uint32_t checksLeft{0};  ///< above 0 while the neighbour's cells may differ
        bool isSuspended{false}; ///< the MAC lacks the cells for sending, during a check
    };

    /// @return free cells, so many beyond the number wanted that the neighbour has a choice
    std::vector<SixPCell> DrawCandidates(uint8_t handle, uint32_t wanted);
    Ptr<const SixPBody> Send(uint16_t neighbor, SixPMessage message);
    bool Request(uint16_t neighbor, SixPMessage request);
    void ReceiveRequest(const SixPMessage& request, uint16_t from);
    void ReceiveResponse(const SixPMessage& response, uint16_t from);
    SixPMessage Answer(const SixPMessage& request, const Peer& peer) const;

    /// @return whether an open transaction names a slot
    bool IsLocked(uint16_t slot) const;

    /// @return whether a response answers this node's open request
    static bool IsAwaited(const SixPMessage& response, const Peer& peer);

    /// Counts a transaction with a neighbour.
    static void AdvanceSequence(Peer& peer);

    /// Ends a transaction that has succeeded, and changes the cells.
    void Commit(uint16_t neighbor,
                const SixPMessage& request,
                const SixPMessage& response,
                bool isOwn);

    /// Ends this node's transaction without a change. @param counts whether SeqNum advances
    void GiveUp(uint16_t neighbor, bool counts);
    void Forget(uint16_t neighbor);

    /// Adds a cell to the MAC, or removes it.
    void Install(uint16_t neighbor, const Agreed& cell, bool adds);
    void Suspend(uint16_t neighbor, bool isSuspended);

    /// Asks the neighbours whose cells are in doubt or long idle how many they have.
    void CheckPeers();
    void Doubt(Peer& peer);

    double m_idleCheckS;              ///< after which cells that nothing crossed are checked
    bool m_hasDraftSubId;             ///< of its messages
    std::map<uint16_t, Peer> m_peers; ///< by address
    detail::Alarm m_checkAlarm;       ///< for the next CheckPeers()
};

} // namespace ns3::tsch

#endif // TSCH_NEGOTIATING_SCHEDULER_H
