// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_MAPPED_FILE_H
#define TSCH_MAPPED_FILE_H

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>

namespace ns3::tsch
{

namespace detail
{

/// A file that is read through memory, so that a run loads only the parts that it touches.
class MappedFile
{
  public:
    /// Throws a ConfigError for key if the file cannot be read.
    MappedFile(const std::string& path, const std::string& key);
    MappedFile(const MappedFile&) = delete;
    MappedFile& operator=(const MappedFile&) = delete;
    ~MappedFile();

    /// @return the whole records that follow so many bytes
    template <typename Record>
    std::span<const Record> View(size_t skipped = 0) const
    {
        return {reinterpret_cast<const Record*>(static_cast<const char*>(m_start) +
                                                std::min(skipped, m_bytes)),
                (m_bytes - std::min(skipped, m_bytes)) / sizeof(Record)};
    }

  private:
    void* m_start{nullptr}; ///< null for an empty file
    size_t m_bytes{0};      ///< the file's length
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_MAPPED_FILE_H
