// SPDX-License-Identifier: GPL-2.0-only

// The part of LinkBudget that tells a user of weak links and unlikely radios.

#include "tsch-link-budget.h"

#include "ns3/tsch-config-error.h"
#include "ns3/tsch-decibels.h"
#include "ns3/tsch-fitted-path-loss.h"

#include <algorithm>
#include <set>

namespace ns3::tsch
{

std::vector<std::string>
LinkBudget::WarnOfUnequalLinks(const Network& network) const
{
    std::tuple<double, uint32_t, uint32_t> weakest{0, 0, 0}; // margin, sender, receiver
    uint32_t weak = 0;
    for (uint32_t node : network.GetSensors())
    {
        const uint32_t parent = network.parents[node];
        if (parent == NO_NODE)
        {
            continue;
        }
        auto judge = [&](uint32_t from, uint32_t to) {
            return std::tuple(GetMarginDb(from, to, network.positions[from], network.positions[to]),
                              from,
                              to);
        };
        const auto worse = std::min(judge(node, parent), judge(parent, node));
        weak += std::get<0>(worse) < 0;
        weakest = std::min(weakest, worse);
    }
    if (weak == 0)
    {
        return {};
    }
    const auto [marginDb, from, to] = weakest;
    return {Concat("frames from node ",
                   network.names[from],
                   " reach node ",
                   network.names[to],
                   " ",
                   std::ceil(-10 * marginDb) / 10,
                   " dB below its sensitivity",
                   weak > 1 ? Concat(", the worst of ", weak, " such links of the tree") : "",
                   "; a link needs both directions, so add a relay, or raise that node's power")};
}

std::vector<std::string>
LinkBudget::WarnOfLinks(const Network& network) const
{
    double longest = 0;
    uint32_t dead = 0;
    for (uint32_t node = network.gateways; node < network.GetSize(); ++node)
    {
        if (network.parents[node] == NO_NODE)
        {
            continue;
        }
        const Vector& here = network.positions[node];
        const Vector& there = network.positions[network.parents[node]];
        longest = std::max(longest, CalculateDistance(here, there));
        dead += m_txPowerDbm + ToDb(std::ranges::max(GetGains(here, there).values)) <
                GetSensitivityDbm();
    }
    std::vector<std::string> warnings;
    if (m_premises)
    {
        warnings = m_premises->GetWarnings(network.positions);
    }
    if (HasUnequalRadios() || m_premises)
    {
        std::ranges::move(WarnOfUnequalLinks(network), std::back_inserter(warnings));
    }
    else if (network.followsRadio && HasLastingFading())
    {
        // Such a tree has long links only where fading favours them.
        if (dead > 0)
        {
            warnings.push_back(Concat("in run 1, the only way to the gateway for ",
                                      dead,
                                      " of the nodes starts with a link below the sensitivity"));
        }
    }
    else if (const double dbm = m_txPowerDbm + GetMeanGainDb(longest); dbm < GetSensitivityDbm())
    {
        warnings.push_back(Concat("the longest link (",
                                  std::lround(longest),
                                  " m) arrives at ",
                                  std::floor(10 * dbm) / 10,
                                  " dBm, below the sensitivity of ",
                                  GetSensitivityDbm(),
                                  " dBm, and will lose frames without any interference; add a "
                                  "relay, or raise the power"));
    }
    else if (dead > 0)
    {
        warnings.push_back(
            Concat("the tree is laid out by distance, and in run 1 shadowing and multipath put ",
                   dead,
                   " of its links below the sensitivity on every channel"));
    }
    std::set<Chip::Kind> overdriven;
    for (uint32_t node = 0; node < network.GetSize(); ++node)
    {
        const NodeRadio radio = GetNodeRadio(node);
        const Chip& chip = Chip::Get(radio.chip);
        if (radio.txPowerDbm > chip.highestDbm && overdriven.insert(radio.chip).second)
        {
            warnings.push_back(
                Concat("tx_power is above the ",
                       chip.highestDbm,
                       " dBm at which the figures of the ",
                       chip.name,
                       " end; frames go out at tx_power, but cost no more current than at that"));
        }
    }
    const auto fitted = DynamicCast<FittedPathLoss>(m_pathLoss);
    if (fitted && fitted->GetAntennaGainDb() > 0)
    {
        warnings.push_back(Concat("a range of ",
                                  network.range,
                                  " m is beyond the default radio even in free space, so the path "
                                  "loss takes antennas with ",
                                  std::ceil(fitted->GetAntennaGainDb()),
                                  " dB of gain for granted; set reference_loss for a real site"));
    }
    return warnings;
}

} // namespace ns3::tsch
