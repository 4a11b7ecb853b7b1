// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_RPL_SETTINGS_H
#define TSCH_RPL_SETTINGS_H

#include "ns3/tsch-rpl-messages.h"
#include "ns3/type-id.h"

namespace ns3::tsch
{

namespace detail
{

/// The attributes of RPL. docs/network.md says which stack has which.
struct RplSettings
{
    /// The objective function.
    enum Objective
    {
        MRHOF,
        OF0
    };

    /// Who keeps the routes down.
    enum Mode
    {
        STORING,
        NON_STORING,
        NO_ROUTES_DOWN
    };

    /// What a node does on losing its parent.
    enum Repair
    {
        POISON,
        SILENT
    };

    /// @return the TypeId with an attribute for each setting
    static TypeId AddAttributes(TypeId tid);

    /// @return MinHopRankIncrease
    uint32_t GetRankStep() const;

    /// @return the gain in path cost for which a node changes its parent
    uint32_t GetSwitchThreshold() const;
    DodagSettings MakeDodagSettings() const;

    Objective objective;                  ///< ranks the neighbours
    Mode mode;                            ///< of the routes down
    double dioShortestS;                  ///< Trickle's first interval
    uint32_t dioDoublings;                ///< times that the interval may double
    uint32_t dioRedundancy;               ///< Trickle's k
    std::optional<double> givenRankStep;  ///< MinHopRankIncrease, if it is not the default
    double firstEtx;                      ///< of a new link
    double mostEtx;                       ///< of a link to a parent
    std::optional<double> givenThreshold; ///< for a change of parent, if it is not the default
    double patienceS;                     ///< after which any gain is worth a change; 0 for never
    bool advertisesMoves;                 ///< whether each change of parent resets Trickle
    Repair repair;                        ///< after the loss of the parent
    bool dropsLoops;                      ///< whether a second rank error ends a packet
    uint32_t hopLimit;                    ///< after which a packet is dropped
    double firstDisS;                     ///< longest wait from joining to the first DIS
    double disPeriodS;                    ///< mean time between DISs
    bool probes;                          ///< whether a node tests links
    double probingPeriodS;                ///< mean time between routine probes
    double urgentProbingS;                ///< longest wait before probing a would-be parent
    bool probesFresh;                     ///< whether routine probes go on when no link is stale
    bool waitsForProbes;              ///< whether a node without a parent takes only a tested one
    double daoDelayS;                 ///< mean wait before a DAO
    bool hasDaoAcks;                  ///< whether DAOs are answered, and repeated until then
    std::optional<double> daoPeriodS; ///< between a node's DAOs, if it is not the default
    bool asksWithEachDio;             ///< whether each of a root's DIOs asks for new DAOs
    bool hurriesDaos;                 ///< whether a node resets Trickle to pass that request on
    bool daoNamesDodag;               ///< whether DAOs carry the DODAGID
    double lifetimeS;                 ///< of a route down
    std::optional<double> mostNeighbors; ///< in a node's table, if there is a limit
    std::optional<double> mostRoutes;    ///< in a node's table, if there is a limit
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_RPL_SETTINGS_H
