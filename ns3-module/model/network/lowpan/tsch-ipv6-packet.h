// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_IPV6_PACKET_H
#define TSCH_IPV6_PACKET_H

#include "ns3/tsch-frame.h"
#include "ns3/tsch-lowpan-settings.h"

namespace ns3::tsch
{

namespace detail
{

/// A datagram as the IPv6 packet that it is on one hop, compressed by RFC 6282.
class Ipv6Packet
{
  public:
    /// How far its headers may be compressed.
    enum Form
    {
        WHOLE,      ///< as far as the settings say
        FRAGMENTED, ///< without RFC 8138's forms, which leave the uncompressed size open
        ANY_HOP     ///< as FRAGMENTED, and with nothing that only this hop could leave out
    };

    Ipv6Packet(const Datagram& datagram,
               Hop hop,
               const FrameFormat& format,
               const LowpanSettings& settings,
               Form form);

    /// @return the size of the headers as they are sent
    uint32_t GetHeaderBytes() const;

    /// @return the size of those headers without compression
    uint32_t GetPlainHeaderBytes() const;

    /// @return the size of what follows them: a UDP payload, or a whole ICMPv6 message
    uint32_t GetUpperBytes() const;

    /// @return what follows the headers, with an ICMPv6 checksum in place
    std::vector<uint8_t> MakeUpper() const;

    /// Appends the headers, for what MakeUpper() gave.
    void WriteHeaders(const std::vector<uint8_t>& upper, std::vector<uint8_t>& bytes) const;

  private:
    template <typename Sink>
    void PutHeaders(Sink& sink, uint16_t udpChecksum) const;
    template <typename Sink>
    void PutCompressedRouting(Sink& sink) const;
    template <typename Sink>
    void PutIphc(Sink& sink) const;
    template <typename Sink>
    void PutExtension(Sink& sink) const;
    template <typename Sink>
    void PutRplMessage(Sink& sink) const;

    /// @return the bytes in which the addresses of the source route differ
    uint32_t GetHopBytes() const;

    /// @return the size of the extension header, which is 0 if there is none
    uint32_t GetExtensionBytes() const;
    uint8_t GetHopLimit() const;
    uint32_t GetPorts() const;

    /// @return the checksum of UDP or ICMPv6, over what follows the headers
    uint16_t GetChecksum(const std::vector<uint8_t>& upper) const;

    const Datagram& m_datagram;                   ///< the packet
    Hop m_hop;                                    ///< that it is about to cross
    const FrameFormat& m_format;                  ///< the network's
    const LowpanSettings& m_settings;             ///< the network's
    Form m_form;                                  ///< of its headers
    const FrameBody* m_message;                   ///< a protocol's; null in a user's packet
    const std::vector<uint16_t>* m_path{nullptr}; ///< its source route; may be null
    bool m_isRplMessage{false};                   ///< whether it is ICMPv6, and not UDP
    bool m_isMulticast;                           ///< whether it is for all nodes
    bool m_isGlobal;                              ///< whether its addresses are, and not link-local
    bool m_hasRplOption;                          ///< whether it has RPL's flags and rank
    bool m_compressesRouting; ///< whether RFC 8138 gives the form of that option or route
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_IPV6_PACKET_H
