// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_TROUBLE_LOG_H
#define TSCH_TROUBLE_LOG_H

#include "ns3/tsch-packet-ledger.h"
#include "ns3/tsch-result-tables.h"

namespace ns3::tsch
{

namespace detail
{

/**
 * Finds the nodes that died, never joined, lost their time or their route, or got nothing through,
 * and the likely cause of each. It looks from outside. docs/results.md lists the causes.
 */
class TroubleLog
{
  public:
    /// @param installation the network, just installed
    /// @param periods the run's parts
    TroubleLog(const Installation& installation, Periods periods);

    TroubleLog(const TroubleLog&) = delete;
    TroubleLog& operator=(const TroubleLog&) = delete;

    /// Takes note of a frame to one neighbour.
    void NoteAttempt(const Attempt& attempt)
    {
        attempt.result.acked ? m_nodes[attempt.sender].firstFailure.reset() : NoteFailure(attempt);
    }

    /// @return how often a node went back to scanning in the measured slots
    uint64_t GetSyncLosses(uint32_t node) const;

    /// @return for how long in the measured slots a node had power, but no time or no parent
    double GetUnjoinedS(uint32_t node) const;

    /// Adds the table troubles, which has no rows if all is well.
    /// @param radioOnS for how long each node's radio was on in the measured slots
    /// @return how many nodes it names
    size_t Report(const PacketLedger& ledger,
                  const std::vector<double>& radioOnS,
                  ResultTables& tables) const;

  private:
    /// Why a frame got no ACK from a neighbour that has joined.
    enum Failure : uint8_t
    {
        LOST,
        COLLIDED,
        DRIFTED,
        UNHEARD,
        FAILURE_COUNT
    };

    /// What is known of one node.
    struct History
    {
        Mac::State state{Mac::DOWN}; ///< now
        bool isJoined{false};        ///< now
        bool hasJoined{false};       ///< ever
        bool hasHadPower{false};     ///< whether it ran in the measured slots before changedS
        double changedS{0};          ///< when its state or parent last changed
        double downS{-HUGE_VAL};     ///< when it last failed or was without power
        double unjoinedS{0};         ///< measured time without time or a parent, before changedS
        double routelessS{0};        ///< the part of that after it had joined
        double firstScanS{0};        ///< measured time in which it scanned, before it first joined
        uint64_t syncLosses{0};      ///< returns to scanning in the measured slots
        uint16_t lastParent{NO_ADDRESS};              ///< the last parent that it had
        std::array<double, FAILURE_COUNT> failures{}; ///< of its frames, the older counting less
        double controlCollisions{0}; ///< those of the collided that carried no packet

        std::optional<Failure> firstFailure; ///< since its last ACK
        const char* routeCause{nullptr};     ///< of its last loss of a parent
        const char* timeCause{nullptr};      ///< of its last loss of time
    };

    void NoteFailure(const Attempt& attempt);
    void NoteChange(const Mote& mote);

    /// @return the measured seconds since a moment
    double GetMeasuredSinceS(double sinceS) const;

    /// @return the cause of a node's frames failing so
    const char* Explain(uint32_t node, Failure failure) const;

    /// @return the cause if it lies further up a node's last way to the gateway, or else null
    const char* LookUpstream(uint32_t node) const;

    const char* ExplainNoParent(uint32_t node) const;
    const char* ExplainNoTime(uint32_t node) const;
    const char* ExplainNeverJoined(uint32_t node, const std::vector<bool>& isInReach) const;
    /// @param hasFullTable whether any node has had no room for a route
    const char* ExplainLosses(uint32_t node,
                              const PacketLedger& ledger,
                              const PacketLedger::Fates& account,
                              bool hasFullTable) const;

    /// @return whether the radio carries frames both ways between two nodes within reach
    bool IsLink(uint32_t a, uint32_t b) const;

    /// @return for each node, whether any chain of signals leads from it to a gateway, past no leaf
    /// @param needsPower whether a node that is down breaks a chain
    std::vector<bool> FindInReach(bool needsPower) const;

    /// @return whether a node's fixed route leads through one that is down
    bool HasDeadRoute(uint32_t node) const;

    const Installation& m_installation; ///< the network
    double m_fromS;                     ///< start of the measured slots
    double m_untilS;                    ///< their end
    std::vector<History> m_nodes;       ///< by index
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_TROUBLE_LOG_H
