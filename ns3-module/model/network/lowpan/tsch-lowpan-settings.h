// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_LOWPAN_SETTINGS_H
#define TSCH_LOWPAN_SETTINGS_H

#include <cstdint>
#include <optional>

namespace ns3::tsch
{

namespace detail
{

/// The attributes of headers: 6lowpan.
struct LowpanSettings
{
    /// What frames call a node.
    enum Addresses
    {
        SHORT,
        LONG
    };

    /// The form of RPL's option and of source routes.
    enum RplHeaders
    {
        EXTENSION,
        COMPRESSED
    };

    /// What a relay does with fragments.
    enum Fragments
    {
        REASSEMBLE,
        FORWARD
    };

    Addresses addresses;        ///< in MAC headers, and so in IPv6 addresses
    RplHeaders rplHeaders;      ///< by RFC 6553 and 6554, or by RFC 8138
    bool hasShortPorts;         ///< whether both UDP ports fit one byte
    bool sendsContext;          ///< whether a global address comes with its context's number
    uint32_t commonBytes;       ///< at the start of all EUI-64s that are made up
    Fragments fragments;        ///< at a relay
    uint32_t reassemblyBuffers; ///< packets that a node can put together at once
    uint32_t gatewayBuffers;    ///< packets that a gateway can put together at once
    uint32_t forwardingEntries; ///< packets whose fragments a relay can pass on at once
    double reassemblyTimeoutS;  ///< from a packet's first fragment
    bool hasLazyTimeout;        ///< whether only another packet's first fragment ends a late one
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_LOWPAN_SETTINGS_H
