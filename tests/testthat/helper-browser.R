# Drives the explorer in headless Chromium, through chromedriver on loopback.

find_chromium <- function() {
  found <- Sys.which(c("chromium", "chromium-browser", "google-chrome"))
  if (nzchar(Sys.which("chromedriver"))) c(found[nzchar(found)], "")[[1]] else ""
}

# The first value of `code` that is neither FALSE, empty nor an error.
eventually <- function(code, seconds = 60) {
  code <- rlang::enquo(code)
  deadline <- Sys.time() + seconds
  repeat {
    value <- tryCatch(rlang::eval_tidy(code), error = function(e) NULL)
    if (length(value) > 0 && !isFALSE(value)) {
      return(value)
    }
    if (Sys.time() > deadline) stop("Timed out waiting for ", rlang::as_label(code))
    Sys.sleep(0.05)
  }
}

fetch <- function(url, method = "GET", body = NULL) {
  handle <- curl::new_handle(customrequest = method, noproxy = "*", timeout = 120)
  if (!is.null(body)) {
    curl::handle_setopt(handle, postfields = jsonlite::toJSON(body, auto_unbox = TRUE, digits = NA))
  }
  response <- curl::curl_fetch_memory(url, handle)
  if (response$status_code != 200) stop(rawToChar(response$content))
  response$content
}

# Starts explore() in another process, and returns its address. `...` goes to explore().
local_explorer <- function(load, path, ..., frame = parent.frame()) {
  port <- httpuv::randomPort()
  server <- callr::r_bg(function(load, path, port, ...) {
    load(path)
    pelagicmse::explore(..., port = port)
  }, list(rlang::set_env(load, baseenv()), path, port, ...), stdout = NULL, stderr = tempfile())
  withr::defer(server$kill(), frame)
  url <- paste0("http://127.0.0.1:", port, "/")
  eventually(fetch(url))
  url
}

# Returns functions that act on the page at `url`.
local_browser <- function(url, frame = parent.frame()) {
  port <- httpuv::randomPort()
  home <- withr::local_tempdir(.local_envir = frame)
  driver <- processx::process$new(
    "chromedriver", paste0("--port=", port),
    env = c("current", HOME = home, TMPDIR = home), cleanup_tree = TRUE
  )
  withr::defer(driver$kill_tree(), frame)
  base <- paste0("http://127.0.0.1:", port)
  command <- function(path, ...) {
    text <- rawToChar(fetch(paste0(base, path), ...))
    jsonlite::fromJSON(`Encoding<-`(text, "UTF-8"))$value
  }
  eventually(command("/status")$ready)
  flags <- c(
    "headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
    "disable-component-update", "disable-sync", "disable-dev-shm-usage", "window-size=1440,1000",
    paste0("user-data-dir=", file.path(home, "profile")),
    if (Sys.info()[["effective_user"]] == "root") "no-sandbox"
  )
  session <- command("/session", "POST", list(capabilities = list(alwaysMatch = list(
    "goog:chromeOptions" = list(binary = find_chromium(), args = paste0("--", flags))
  ))))
  base <- paste0(base, "/session/", session$sessionId)
  withr::defer(try(command("", "DELETE"), silent = TRUE), frame)
  command("/url", "POST", list(url = url))
  script <- function(code, ..., mode = "sync") {
    command(paste0("/execute/", mode), "POST", list(script = code, args = list(...)))
  }
  act <- function(id, action, body) {
    element <- command("/element", "POST", list(using = "css selector", value = paste0("#", id)))
    command(paste0("/element/", element[[1]], action), "POST", body)
  }
  list(
    script = script,
    text = function(id) script("return document.getElementById(arguments[0]).textContent", id),
    value = function(id) as.numeric(script("return $('#' + arguments[0]).val()", id)),
    set = function(id, value) {
      script(
        "$('#' + arguments[0]).val(arguments[1]).trigger('input').trigger('change'); ", id, value
      )
    },
    click = function(id) act(id, "/click", rlang::set_names(list())),
    type = function(id, text) act(id, "/value", list(text = text)),
    download = function(id) fetch(script("return document.getElementById(arguments[0]).href", id)),
    screenshot = function(file) writeBin(jsonlite::base64_dec(command("/screenshot")), file)
  )
}
