// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-rpl-settings.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/tsch-numbers.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>

namespace ns3::tsch
{

namespace detail
{

TypeId
RplSettings::AddAttributes(TypeId tid)
{
    return tid
        .AddAttribute("Objective",
                      "How a node ranks its would-be parents",
                      EnumValue(MRHOF),
                      MakeEnumAccessor<Objective>(&RplSettings::objective),
                      MakeEnumChecker(MRHOF, "mrhof", OF0, "of0"))
        .AddAttribute(
            "Mode",
            "Whether every node keeps routes down, gateways alone, or nobody",
            EnumValue(STORING),
            MakeEnumAccessor<Mode>(&RplSettings::mode),
            MakeEnumChecker(STORING, "storing", NON_STORING, "non-storing", NO_ROUTES_DOWN, "none"))
        .AddAttribute("DioMin",
                      "Trickle's shortest interval [s]",
                      DoubleValue(4.096),
                      MakeDoubleAccessor(&RplSettings::dioShortestS),
                      MakeDoubleChecker<double>(0.008, 1e4))
        .AddAttribute("DioDoublings",
                      "Times that the interval may double",
                      UintegerValue(8),
                      MakeUintegerAccessor(&RplSettings::dioDoublings),
                      MakeUintegerChecker<uint32_t>(0, 20))
        .AddAttribute("DioRedundancy",
                      "DIOs heard in an interval that suppress a node's own; 0 never does",
                      UintegerValue(0),
                      MakeUintegerAccessor(&RplSettings::dioRedundancy),
                      MakeUintegerChecker<uint32_t>(0, 255))
        .AddAttribute("MinHopRankIncrease",
                      "Least rank that a hop adds; by default 128 for mrhof and 256 for of0",
                      NumbersValue(),
                      MakeNumbersAccessor(&RplSettings::givenRankStep),
                      MakeIntegersChecker(Shape::OPTIONAL, 1, 4096))
        .AddAttribute("InitialEtx",
                      "ETX of a link that was never used",
                      DoubleValue(2),
                      MakeDoubleAccessor(&RplSettings::firstEtx),
                      MakeDoubleChecker<double>(1, 3))
        .AddAttribute("DisPeriod",
                      "Mean time between the DISs of a node without a parent [s]",
                      DoubleValue(30),
                      MakeDoubleAccessor(&RplSettings::disPeriodS),
                      MakeDoubleChecker<double>(0.1, 1e6))
        .AddAttribute("ProbingPeriod",
                      "Mean time between routine probes of stale neighbours [s]",
                      DoubleValue(90),
                      MakeDoubleAccessor(&RplSettings::probingPeriodS),
                      MakeDoubleChecker<double>(0.1, 1e6))
        .AddAttribute("UrgentProbing",
                      "Longest wait before each probe of a would-be parent [s]",
                      DoubleValue(4),
                      MakeDoubleAccessor(&RplSettings::urgentProbingS),
                      MakeDoubleChecker<double>(0, 1e4))
        .AddAttribute("DaoDelay",
                      "Mean wait from a new parent to the DAO [s]",
                      DoubleValue(4),
                      MakeDoubleAccessor(&RplSettings::daoDelayS),
                      MakeDoubleChecker<double>(0, 1e4))
        .AddAttribute("RouteLifetime",
                      "Of a route down, which its node refreshes in time [s]",
                      DoubleValue(1800),
                      MakeDoubleAccessor(&RplSettings::lifetimeS),
                      MakeDoubleChecker<double>(10, 1e8))
        .AddAttribute("EtxLimit",
                      "Highest ETX of a link to a parent",
                      DoubleValue(4),
                      MakeDoubleAccessor(&RplSettings::mostEtx),
                      MakeDoubleChecker<double>(1, 32))
        .AddAttribute("SwitchThreshold",
                      "Gain in path cost for which a node changes its parent; by default 192 for "
                      "mrhof and 2.5 steps for of0",
                      NumbersValue(),
                      MakeNumbersAccessor(&RplSettings::givenThreshold),
                      MakeIntegersChecker(Shape::OPTIONAL, 1, 32768))
        .AddAttribute(
            "Patience",
            "Under mrhof, a gain that lasts so long is enough however small; 0 for never [s]",
            DoubleValue(600),
            MakeDoubleAccessor(&RplSettings::patienceS),
            MakeDoubleChecker<double>(0, 1e8))
        .AddAttribute("AdvertiseMoves",
                      "Whether every change of parent resets Trickle, as in RPL Classic",
                      BooleanValue(false),
                      MakeBooleanAccessor(&RplSettings::advertisesMoves),
                      MakeBooleanChecker())
        .AddAttribute("Repair",
                      "Whether a node that has lost its parent tells the nodes below, or falls "
                      "silent until a DAO is answered, as in RPL Lite",
                      EnumValue(POISON),
                      MakeEnumAccessor<Repair>(&RplSettings::repair),
                      MakeEnumChecker(POISON, "poison", SILENT, "silent"))
        .AddAttribute("DropLoops",
                      "Whether a packet that seems to be in a loop is dropped",
                      BooleanValue(true),
                      MakeBooleanAccessor(&RplSettings::dropsLoops),
                      MakeBooleanChecker())
        .AddAttribute("HopLimit",
                      "Hops after which a packet is dropped",
                      UintegerValue(255),
                      MakeUintegerAccessor(&RplSettings::hopLimit),
                      MakeUintegerChecker<uint32_t>(1, 255))
        .AddAttribute("FirstDis",
                      "Longest wait from getting the network's time to the first DIS [s]",
                      DoubleValue(1),
                      MakeDoubleAccessor(&RplSettings::firstDisS),
                      MakeDoubleChecker<double>(0, 1e6))
        .AddAttribute("Probing",
                      "Whether a node tests its links with DIOs to one neighbour",
                      BooleanValue(true),
                      MakeBooleanAccessor(&RplSettings::probes),
                      MakeBooleanChecker())
        .AddAttribute("ProbeFresh",
                      "Whether routine probes go on when no neighbour is stale, as in RPL Classic",
                      BooleanValue(false),
                      MakeBooleanAccessor(&RplSettings::probesFresh),
                      MakeBooleanChecker())
        .AddAttribute("AwaitProbes",
                      "Whether a node without a parent waits until it has tested one",
                      BooleanValue(true),
                      MakeBooleanAccessor(&RplSettings::waitsForProbes),
                      MakeBooleanChecker())
        .AddAttribute("DaoAck",
                      "Whether DAOs are answered, and repeated until then",
                      BooleanValue(true),
                      MakeBooleanAccessor(&RplSettings::hasDaoAcks),
                      MakeBooleanChecker())
        .AddAttribute("DaoPeriod",
                      "Time between a node's DAOs; by default most of route_lifetime, or without "
                      "DAO-ACKs about 60% of it [s]",
                      NumbersValue(),
                      MakeNumbersAccessor(&RplSettings::daoPeriodS),
                      MakeRealsChecker(Shape::OPTIONAL, 1, 1e8))
        .AddAttribute(
            "DaoEachDio",
            "Whether each of a gateway's DIOs asks all nodes for new DAOs, as in RPL Classic",
            BooleanValue(false),
            MakeBooleanAccessor(&RplSettings::asksWithEachDio),
            MakeBooleanChecker())
        .AddAttribute("HurryDaos",
                      "Whether a node resets Trickle to pass on a request for DAOs",
                      BooleanValue(true),
                      MakeBooleanAccessor(&RplSettings::hurriesDaos),
                      MakeBooleanChecker())
        .AddAttribute("DaoDodagId",
                      "Whether DAOs name the DODAG, in 16 bytes under headers: 6lowpan",
                      BooleanValue(false),
                      MakeBooleanAccessor(&RplSettings::daoNamesDodag),
                      MakeBooleanChecker())
        .AddAttribute("Neighbors",
                      "Room in a node's table of neighbours, of which children may take all but 3; "
                      "by default no limit",
                      NumbersValue(),
                      MakeNumbersAccessor(&RplSettings::mostNeighbors),
                      MakeIntegersChecker(Shape::OPTIONAL, 4, 50000))
        .AddAttribute("Routes",
                      "Room in a node's table of routes down; by default no limit",
                      NumbersValue(),
                      MakeNumbersAccessor(&RplSettings::mostRoutes),
                      MakeIntegersChecker(Shape::OPTIONAL, 1, 50000));
}

uint32_t
RplSettings::GetRankStep() const
{
    return givenRankStep.value_or(objective == MRHOF ? 128 : 256);
}

uint32_t
RplSettings::GetSwitchThreshold() const
{
    return givenThreshold.value_or(objective == MRHOF ? 192 : GetRankStep() * 5 / 2);
}

DodagSettings
RplSettings::MakeDodagSettings() const
{
    constexpr double LONGEST = 254; // in units; 255 means for ever
    const double unitS =
        std::clamp(std::ceil(lifetimeS / LONGEST), lifetimeS < 60 ? 1.0 : 60.0, 65535.0);
    return {static_cast<uint8_t>(mode == STORING ? 2 : mode == NON_STORING),
            objective == MRHOF,
            static_cast<uint8_t>(std::lround(std::log2(1000 * dioShortestS))),
            static_cast<uint8_t>(dioDoublings),
            static_cast<uint8_t>(dioRedundancy),
            static_cast<uint8_t>(std::min(std::round(lifetimeS / unitS), LONGEST)),
            static_cast<uint16_t>(unitS),
            static_cast<uint16_t>(GetRankStep()),
            hasDaoAcks,
            daoNamesDodag};
}

} // namespace detail

} // namespace ns3::tsch
