covey_library(PUBLIC shared_status PRIVATE shared_formats shared_process absl::time OpenSSL::Crypto)
